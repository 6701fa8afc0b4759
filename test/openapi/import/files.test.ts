import { createServer } from "node:http";
import { join } from "node:path";
import { toOpenApi } from "tapir-ts/openapi";
import { expect, onTestFinished, test } from "vitest";
import { stringify } from "yaml";
import { documentOf, folderWith, importDocument, importFile, inJson, ref } from "./modules.js";
import { COMPONENTS, documentSaying, echoing, HOSTILE_TEXTS, object } from "./samples.js";

const importing = (files) => importFile(join(folderWith(files), Object.keys(files)[0]!));
const withSchema = (schema) => documentOf({ components: { schemas: { A: schema } } });

test("a document gives the same bytes in JSON and YAML, in any encoding and any folder", () => {
  const document = documentOf(echoing(ref("Tree"), COMPONENTS));
  const yaml = stringify(document, { aliasDuplicateObjects: false });
  const texts = [
    { "a.json": document },
    { "deep/b.yaml": yaml },
    { "c.yml": Buffer.from(`\uFEFF${yaml.replaceAll("\n", "\r\n")}`, "utf16le") },
  ];
  expect(new Set(texts.map((files) => importing(files).text)).size).toBe(1);
});

test("references lead across files, each from its own folder, and in circles", () => {
  const { api, module, lines } = importing({
    "api.json": documentOf({
      paths: { "/books": { $ref: "paths/all%20books.json" } },
      components: { schemas: { Book: { $ref: "./models/book.yaml" } } },
    }),
    "paths/all books.json": { get: { responses: { 200: inJson({ $ref: "../models/book.yaml" }) } } },
    "models/book.yaml": "type: object\nproperties:\n  author: { $ref: 'people.json#/Author' }",
    "models/people.json": {
      Author: object({ name: { $ref: "#/Name" }, first: { $ref: "../api.json#/components/schemas/Book" } }),
      Name: { type: "string", not: { const: "" } },
    },
  });
  expect(Object.keys(toOpenApi(api, module.info).components!.schemas!)).toEqual(
    expect.arrayContaining(["Author", "Book", "Name"]),
  );
  expect(module.Book.safeParse({ author: { first: { author: { name: 1 } } } }).error.issues[0].path).toEqual([
    "author",
    "first",
    "author",
    "name",
  ]);
  expect(lines).toEqual(['Loosened: "not" is not checked (models/people.json#/Name)']);
});

test("a reference may name an $id, an anchor or $defs", () => {
  const A = object({ b: { $ref: "https://example.com/b" }, c: { $ref: "#word" } });
  const B = {
    $id: "https://example.com/b",
    $ref: "#/$defs/Word",
    $defs: { Word: { $anchor: "word", type: "string" } },
  };
  const { module } = importDocument({ components: { schemas: { A, B } } });
  expect([{ b: "", c: "" }, { b: 1 }, { c: 1 }].map((value) => module.A.safeParse(value).success)).toEqual([
    true,
    false,
    false,
  ]);
});

test("YAML that is indented loosely, with a version in no quotes, is read", () => {
  const { module } = importing({
    "api.yaml":
      'swagger: 2.0\ninfo:\n  title: "Two\n   lines"\n  version: 3\ndefinitions:\n  A:\n    enum: [\n      a\n    ]',
  });
  expect([module.info, module.A.value]).toEqual([{ title: "Two lines", version: "3" }, "a"]);
});

const bomb = (copy) =>
  ["openapi: 3.1.0", "paths: {}", "x-0: &a0 { a: 1 }"]
    .concat(Array.from({ length: 40 }, (_, i) => `x-${i + 1}: &a${i + 1} ${copy(`*a${i}`)}`))
    .join("\n");

test.for<[string, unknown, RegExp]>([
  ["package.json", { name: "a" }, /^it is not an OpenAPI document/],
  ["prose.yaml", "Not found", /^it is not an OpenAPI document/],
  ["null.json", "null", /^it is not an OpenAPI document/],
  ["future.json", { openapi: "3.10.0", paths: {} }, /^its version is "3.10.0"/],
  ["broken.yaml", "openapi: 3.1.0\npaths:\n  a: b: c\n", /^it is not valid YAML: .* at line 3, column \d+$/],
  ["broken.json", '{\n"openapi": "3.1.0",\n}', /^it is not valid JSON: .* at line 3, column 1$/],
  [
    "gone.json",
    withSchema(ref("Gone")),
    /^#\/components\/schemas\/A refers to #\/components\/schemas\/Gone, which does not exist$/,
  ],
  ["inherited.json", withSchema(ref("constructor")), /which does not exist$/],
  [
    "file.json",
    withSchema({ $ref: "gone.yaml#/A" }),
    /^#\/components\/schemas\/A refers to gone.yaml#\/A, which does not exist$/,
  ],
  [
    "unused.json",
    documentOf({ components: { responses: { A: { $ref: "#/gone" } } } }),
    /^#\/components\/responses\/A refers to #\/gone/,
  ],
  ["loop.json", withSchema(ref("A")), /^#\/components\/schemas\/A is a \$ref that leads back to itself$/],
  [
    "list.json",
    documentOf({ paths: { "/a": { get: { parameters: {} } } } }),
    /^#\/paths\/~1a\/get\/parameters must be a list$/,
  ],
  [
    "nameless.json",
    documentOf({ paths: { "/a": { get: { parameters: [{}] } } } }),
    /^#\/paths\/~1a\/get\/parameters\/0 is a parameter/,
  ],
  ["deep.json", "[".repeat(100_000) + "]".repeat(100_000), /nested more than 200 levels deep/],
  ["deep.yaml", `a: ${"[".repeat(100_000)}`, /nested more than 200 levels deep/],
  ["self.yaml", "openapi: 3.1.0\npaths: &a { b: *a }", /an alias contains itself/],
  [
    "aliases.yaml",
    bomb((alias) => `[${alias}, ${alias}]`),
    /^its aliases make it more than 20 times as large$/,
  ],
  ["merges.yaml", bomb((alias) => `{ a: { <<: ${alias} }, b: { <<: ${alias} } }`), /aliases/],
  ["loose-bomb.yaml", `${bomb((alias) => `{ <<: [${alias}, ${alias}] }`)}\na:\n  b: [\n  ]`, /alias/],
])("%s is refused, with the file and the place", ([name, content, cause]) => {
  const path = join(folderWith({ [name]: content }), name);
  let error;
  try {
    importFile(path);
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toMatchObject({ code: "INVALID_DOCUMENT" });
  expect(error.message.slice(0, path.length + 2)).toBe(`${path}: `);
  expect(error.message.slice(path.length + 2)).toMatch(cause);
});

test("a fault in another file names that file", () => {
  expect(() =>
    importing({ "api.json": withSchema({ $ref: "a.json" }), "a.json": { items: { $ref: "#/gone" } } }),
  ).toThrow(/a\.json: #\/items refers to #\/gone/);
});

test("a $ref to a URL is not fetched", async () => {
  const paths: unknown[] = [];
  const server = createServer((request, response) => void (paths.push(request.url), response.end("{}")));
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  const origin = `http://127.0.0.1:${(server.address() as any).port}`;
  expect(() => importing({ "api.json": withSchema({ $ref: `${origin}/a.json` }) })).toThrow(
    "A URL is never fetched: download the file",
  );
  await fetch(`${origin}/later`);
  expect(paths).toEqual(["/later"]);
});

test.for(HOSTILE_TEXTS)("the text %j stays text", (text) => {
  const { api, module } = importDocument(documentSaying(text));
  const { name, tags, description, successes } = Object.values<any>(api)[0].definition;
  expect([name, tags, description, module.info.version]).toEqual([text, [text], text, text]);
  // The compiler would find a `constructor` of the wrong type in the example, so that one is left out.
  expect(Object.entries(successes[0].examples ?? {})).toEqual(
    text === "constructor" ? [] : [[text, { choice: text }]],
  );
  expect(module.Thing.safeParse({ [text]: "", choice: text, pattern: text }).success).toBe(true);
  expect((globalThis as any).escaped).toBeUndefined();
});

const slow = { type: "string", pattern: "^(a+)+$" };
const endless = `${"a".repeat(60)}!`;

test.for([
  ["its own", { ...slow, examples: [endless] }],
  ["a field's", { properties: { names: { items: slow } }, examples: [{ names: [endless] }] }],
])("an example that %s pattern would never finish with is refused", ([, schema]) => {
  expect(() => importing({ "api.json": withSchema(schema) })).toThrow(
    "#/components/schemas/A/examples/0 takes too long to check",
  );
});
