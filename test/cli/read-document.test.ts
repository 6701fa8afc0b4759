import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { readDocument } from "../../src/cli/read-document.js";

const folder = await mkdtemp(join(tmpdir(), "tapir-documents-"));
afterAll(() => rm(folder, { recursive: true }));

async function saved(name, content) {
  const path = join(folder, name);
  await writeFile(path, content);
  return path;
}

const document = {
  openapi: "3.1.0",
  info: { title: "Bücher 📚", version: "1", description: "Two\nlines\n" },
  paths: { "/books": { get: { responses: { 200: { description: "OK" } } } } },
};
const json = JSON.stringify(document, null, 2);
const yaml = stringify(document);
const utf16 = (text) => Buffer.from(text, "utf16le");

describe.for([
  ["api.json", json],
  ["api.yaml", yaml],
  ["json.txt", json],
  ["yaml.txt", yaml],
])("%s", ([name, text]) => {
  test.for<[string, (text) => string | Buffer]>([
    ["UTF-8", (clean) => clean],
    ["a byte-order mark", (clean) => `\uFEFF${clean}`],
    ["CRLF", (clean) => clean.replaceAll("\n", "\r\n")],
    ["CR", (clean) => clean.replaceAll("\n", "\r")],
    ["UTF-16 and CRLF, as PowerShell writes", (clean) => utf16(`\uFEFF${clean.replaceAll("\n", "\r\n")}`)],
    ["big-endian UTF-16", (clean) => utf16(`\uFEFF${clean}`).swap16()],
    ["UTF-16 without a mark", utf16],
    ["big-endian UTF-16 without a mark", (clean) => utf16(clean).swap16()],
  ])("reads the same with %s", async ([, encode]) => {
    expect(await readDocument(await saved(name, encode(text)))).toEqual(document);
  });
});

test("YAML's aliases and merges are followed, however many", async () => {
  const paths = Array.from({ length: 200 }, (_, i) => `  /p${i}: { get: { <<: *shared } }`);
  const text = ["openapi: 3.1.0", "x-shared: &shared { summary: Shared }", "paths:", ...paths].join("\n");
  expect((await readDocument(await saved("aliases.yaml", text))).paths?.["/p199"]).toEqual({
    get: { summary: "Shared" },
  });
});

test.for<[string, string | Buffer | undefined, RegExp]>([
  ["missing.yaml", undefined, /^there is no such file$/],
  [".", undefined, /^it is a folder, not a file$/],
  ["empty.yaml", "\n", /^the file is empty$/],
  ["cut.json", json.slice(0, 60), /^it is not valid JSON: .+$/],
  ["word.json", '{\n"a": nope\n}', /^it is not valid JSON: .+$/],
  [
    "twice.yaml",
    "openapi: 3.1.0\npaths: {}\npaths: {}\n",
    /^it is not valid YAML: duplicated mapping key at line 3, column 1$/,
  ],
  ["latin1.yaml", Buffer.from(yaml, "latin1"), /^it is not valid UTF-8 text; save it as UTF-8$/],
  ["prose.yaml", "Not found", /^it is not an OpenAPI document, which is an object$/],
  ["package.json", '{ "name": "books" }', /^it is not an OpenAPI document: it has no "openapi" field$/],
  [
    "dangling.yaml",
    "openapi: 3.1.0\npaths: { /a: { $ref: '#/gone' } }",
    /^#\/paths\/\/a refers to #\/gone, which does not exist$/,
  ],
])("%s is refused in one line that names it and the cause", async ([name, content, cause]) => {
  const path = content === undefined ? join(folder, name) : await saved(name, content);
  const error = await readDocument(path).catch((thrown) => thrown);
  expect(error).toMatchObject({ name: "TapirError", code: "INVALID_DOCUMENT" });
  expect(error.message.slice(0, path.length + 2)).toBe(`${path}: `);
  expect(error.message.slice(path.length + 2)).toMatch(cause);
});
