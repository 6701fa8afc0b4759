import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { createProject } from "./project.js";

const DOCUMENT = `
openapi: 3.1.0
info: { title: Books, version: "1" }
servers: [{ url: "https://example.com/v1" }]
security: [{ token: [] }]
paths:
  /books/{id}:
    get:
      operationId: get-book
      summary: Find a book
      tags: [books]
      parameters: [{ name: id, in: path, required: true, schema: { type: integer } }]
      responses:
        200: { description: The book, content: { application/json: { schema: { $ref: "#/components/schemas/Book" } } } }
        401: { description: No token }
  /shelves:
    get:
      operationId: list-shelves
      tags: [shelves]
      responses:
        200: { description: All, content: { application/json: { schema: { $ref: "#/components/schemas/Shelves" } } } }
  /health:
    get: { operationId: health, responses: { 204: { description: Up } } }
components:
  securitySchemes: { token: { type: http, scheme: bearer } }
  schemas:
    Book:
      type: object
      required: [title]
      properties: { title: { type: string, description: As printed. }, pages: { type: integer, minimum: 1 } }
    Shelves: { type: array, items: { type: string } }
`;

const ONE_BOOK = `// Made by \`tapir-ts import\` from an OpenAPI document. Another import writes over this file.

import { auth, endpoint, json } from "tapir-ts";
import type { OpenApiOptions } from "tapir-ts/openapi";
import * as z from "zod";

export const Book = z.object({
  /** As printed. */
  title: z.string().describe("As printed."),
  pages: z.int().min(1).optional(),
}).meta({ id: "Book" });
export type Book = z.infer<typeof Book>;

export const withToken = endpoint
  .securityIn({ token: auth.bearer() })
  .errorOut(401, undefined, { description: "No token" });

export const info: OpenApiOptions = { title: "Books", version: "1", servers: ["https://example.com/v1"] };

export const api = {
  /** Find a book */
  getBook: withToken
    .get("/books/{id}", { id: z.int() })
    .name("get-book")
    .summary("Find a book")
    .tag("books")
    .out(json(Book), { description: "The book" }),
};
`;

const project = await createProject({
  "api.yaml": DOCUMENT,
  "hooks.yaml": `${DOCUMENT}webhooks: { added: {} }`,
  "broken.yaml": DOCUMENT.replace("schemas/Book", "schemas/Gone"),
  "kept.ts": "// mine",
});
afterAll(project.remove);
const read = (name) => readFile(join(project.cwd, name), "utf8");

test("--tag prints a part of the API, with only the schemas that it needs", async () => {
  expect(await project.tapir("import api.yaml --tag books")).toEqual({
    code: 0,
    stdout: ONE_BOOK,
    stderr: "Imported 1 of 1 operation, with 1 schema.\n",
  });
});

test("--tag and --operation may be repeated, and add up", async () => {
  const { stderr } = await project.tapir(
    "import api.yaml --operation get-book --operation health --tag shelves",
  );
  expect(stderr).toBe("Imported 3 of 3 operations, with 2 schemas.\n");
});

test("--out writes a module that diff finds no fault with, and --check tells when it is stale", async () => {
  expect(await project.tapir("import api.yaml --out src/api.ts --strict")).toMatchObject({
    code: 0,
    stderr: "",
  });
  expect(await project.tapir("diff api.yaml src/api.ts")).toMatchObject({ code: 0, stderr: "" });
  await project.write("src/api.ts", (await read("src/api.ts")).replaceAll("\n", "\r\n"));
  expect(await project.tapir("import api.yaml --check src/api.ts")).toMatchObject({
    code: 0,
    stdout: "src/api.ts is up to date.\n",
  });
  expect(await project.tapir("import hooks.yaml --check src/api.ts")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("is stale"),
  });
});

test.for<[string, number, string]>([
  [
    "hooks.yaml --strict --out kept.ts",
    1,
    "Left out: a webhook (1)\n  #/webhooks/added\nNothing was written, because of --strict.\n",
  ],
  [
    "broken.yaml --out kept.ts",
    2,
    "broken.yaml: #/paths/~1books~1{id}/get/responses/200/content/application~1json/schema refers to",
  ],
  ["api.yaml --tag book --out kept.ts", 2, 'The document has no tag "book". It has books'],
  ["api.yaml --int64 long --out kept.ts", 2, "--int64 must be number or bigint."],
  ["api.yaml --out api.yaml", 2, "--out must name a .ts file."],
])("import %s ends with %i, and leaves the files as they were", async ([line, code, message]) => {
  expect(await project.tapir(`import ${line}`)).toEqual({
    code,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
  expect([await read("kept.ts"), await read("api.yaml")]).toEqual(["// mine", DOCUMENT]);
});
