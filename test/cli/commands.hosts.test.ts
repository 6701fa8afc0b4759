import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { parse } from "yaml";
import manifest from "../../package.json" with { type: "json" };
import { createProject } from "./project.js";

const IMPORTS = 'import { auth, endpoint, json, query } from "tapir-ts"; import * as z from "zod";';
const books = (max: number, more = "") => `${IMPORTS}
  import { Book } from "@/book.js";
  export const info = { title: "Books", version: "1.0.0", path: "/manual" };
  export const staff = endpoint.securityIn({ token: auth.bearer() });
  export const api = {
    list: endpoint.get("/books").summary("List them").in({ limit: query(z.int().max(${max})) }).out(json(Book)),
    admin: { drop: staff.delete("/books/{id}").errorOut(404).deprecated() },
    ${more}
  };`;

const { cwd, tapir, write, remove } = await createProject({
  "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./model/*"] } } }',
  "model/book.ts":
    'import * as z from "zod"; enum Kind { Novel = "novel" }; export const Book = z.object({ kind: z.enum(Kind) }).meta({ id: "Book" });',
  "api.ts": books(100),
  "narrower.ts": books(50, 'health: endpoint.get("/health")'),
  "default.mjs": `${IMPORTS} export default { ping: endpoint.get("/ping") };`,
  "common.cts": `${IMPORTS} export const shop = { ping: endpoint.get("/ping") };`,
  "loose.js": `${IMPORTS} export const base = endpoint.tag("a"), ping = base.get("/ping");`,
  "several.ts": `${IMPORTS} export const one = { ping: endpoint.get("/ping") }, two = { b: endpoint.get("/b") };`,
  "noisy.ts": `${IMPORTS} console.log("connecting"); setInterval(() => {}, 1000); export const api = { a: endpoint.get("/a") };`,
  "none.ts": "export const answer = 42;",
  "throws.ts": 'throw new Error("no\\ndatabase");',
  "syntax.ts": "export const = ;",
  "unresolved.ts": 'import "./gone.js";',
  "unsound.ts": `${IMPORTS} export const api = { a: endpoint.get("/a"), b: endpoint.get("/a"), c: endpoint };`,
  "broken.yaml": "openapi: [",
});
afterAll(remove);

describe.concurrent("tapir-ts", { timeout: 120_000 }, () => {
  test.for([
    ["--help", /openapi <module>.*\n.*diff <before> <after>.*\n.*routes <module>/],
    ["openapi --help", /--check <file>/],
    ["--version", new RegExp(`^${manifest.version}\n$`)],
  ] as const)("%s", async ([line, printed]) => {
    expect(await tapir(line)).toEqual({ code: 0, stdout: expect.stringMatching(printed), stderr: "" });
  });

  test("openapi prints the document of a TypeScript module, with the module's info", async () => {
    const { info, components } = JSON.parse((await tapir("openapi api.ts")).stdout);
    expect(info).toEqual({ title: "Books", version: "1.0.0" });
    expect(components.schemas.Book.properties.kind).toEqual({ type: "string", const: "novel" });
  });

  test("openapi takes a format, versions and a title", async () => {
    const { stdout } = await tapir("openapi api.ts --format yaml --openapi 3.0 --title Shop --api-version 2");
    expect(stdout).toMatch(/^openapi: 3.0.3\ninfo:\n {2}title: Shop\n {2}version: "2"\n/);
  });

  test("a module that prints and leaves a timer neither spoils the document nor hangs", async () => {
    const { code, stdout, stderr } = await tapir("openapi noisy.ts");
    expect([code, Object.keys(JSON.parse(stdout).paths), stderr]).toEqual([0, ["/a"], "connecting\n"]);
  });

  test("--check passes what --out wrote, however it was saved since, and fails once the API changes", async () => {
    expect(await tapir("openapi api.ts --out spec/api.yaml")).toEqual({ code: 0, stdout: "", stderr: "" });
    const text = await readFile(join(cwd, "spec/api.yaml"), "utf8");
    expect(text).toMatch(/^openapi: 3.1.0\n/);
    await write("spec/api.yaml", Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"));
    expect(await tapir("openapi api.ts --check spec/api.yaml")).toMatchObject({
      code: 0,
      stdout: "spec/api.yaml is up to date.\n",
    });
    expect(await tapir("openapi narrower.ts --check spec/api.yaml")).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/is stale.*from 100 to 50/s),
    });
    await write("spec/api.json", JSON.stringify(parse(text.replace("List them", "Old words"))));
    expect(await tapir("openapi api.ts --check spec/api.json")).toMatchObject({ code: 1 });
    expect(await tapir("diff spec/api.json api.ts")).toMatchObject({ code: 0, stdout: "No changes.\n" });
  });

  test("diff tells each change, and exits 1 on a breaking one", async () => {
    const { code, stdout } = await tapir("diff api.ts narrower.ts");
    expect(code).toBe(1);
    expect(stdout).toMatch(
      /^1 breaking change:\n {2}GET \/books: .*limit.* from 100 to 50\n1 compatible change:\n {2}GET \/health: .*added\n$/,
    );
  });

  test("openapi writes 3.2, which diff reads as the same API", async () => {
    await tapir("openapi api.ts --openapi 3.2 --out newer.json");
    expect(JSON.parse(await readFile(join(cwd, "newer.json"), "utf8")).openapi).toBe("3.2.0");
    expect(await tapir("diff newer.json api.ts --all")).toMatchObject({ code: 0, stdout: "No changes.\n" });
  });

  test("diff --json reports a reference to another host, and exits 0 if nothing breaks", async () => {
    const responses = { 200: { $ref: "https://example.invalid/ok.json" } };
    await write("remote.json", JSON.stringify({ openapi: "3.1.0", paths: { "/a": { get: { responses } } } }));
    const { code, stdout } = await tapir("diff remote.json remote.json --json");
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toEqual([
      { breaking: false, operation: "GET /a", message: expect.stringContaining("example.invalid") },
    ]);
  });

  test("routes prints a table", async () => {
    expect((await tapir("routes api.ts")).stdout.split("\n")).toEqual([
      "METHOD  PATH         NAME        SECURITY  STATUSES  SUMMARY",
      "GET     /books       list        -         200       List them",
      "DELETE  /books/{id}  admin.drop  token     204 404   (deprecated)",
      "",
    ]);
  });

  test.for(["default.mjs", "common.cts", "loose.js", "several.ts --export one"])(
    "finds the API in %s",
    async (module) => {
      expect((await tapir(`routes ${module}`)).stdout).toMatch(/^METHOD.*\nGET +\/ping +ping .*\n$/);
    },
  );

  test.for([
    ["", "Name a command"],
    ["constructor", 'There is no command "constructor"'],
    ["diff api.ts", "Expected diff <before> <after>"],
    ["routes api.ts --jsno", "Unknown option '--jsno'"],
    ["openapi api.ts --format xml", "--format must be json or yaml"],
    ["openapi api.ts --out api.ts", "would write over a module"],
    ["openapi api.ts --check gone.json", "gone.json: there is no such file"],
    ["openapi gone.ts", "gone.ts: there is no such file"],
    ["routes model", "model: it is a folder"],
    ["routes none.ts", "none.ts: it exports no API"],
    ["routes api.ts --export shop", 'api.ts: it has no export "shop"'],
    ["routes several.ts", "several APIs (one, two)"],
    ["routes throws.ts", "throws.ts: it failed to load: no database"],
    ["routes syntax.ts", "syntax.ts: it failed to load"],
    ["routes unresolved.ts", "Cannot find module './gone.js'"],
    ["openapi unsound.ts", "a (GET /a) and b (GET /a) match the same requests"],
    ["diff broken.yaml api.ts", "broken.yaml: it is not valid YAML"],
  ])("'%s' exits 2 with one line", async ([line, cause]) => {
    const { code, stdout, stderr } = await tapir(line);
    expect({ code, stdout, stderr }).toEqual({
      code: 2,
      stdout: "",
      stderr: expect.stringMatching(/^tapir-ts: .*\n$/),
    });
    expect(stderr).toContain(cause);
  });
});
