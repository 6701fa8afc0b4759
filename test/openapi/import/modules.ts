import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { transformSync } from "esbuild";
import * as library from "tapir-ts";
import { afterAll } from "vitest";
import * as z from "zod";
import { importOpenApi } from "../../../src/openapi/import/index.js";
import { isTally } from "../../../src/openapi/import/note.js";
import { summaryOf } from "../../../src/openapi/import/summary.js";
import tsconfig from "../../../tsconfig.json" with { type: "json" };
import { root, run } from "../../support/run.js";

const scratch = mkdtempSync(join(tmpdir(), "tapir-import-"));
afterAll(() => rmSync(scratch, { recursive: true }));

/** A new folder with these files. What is neither text nor bytes is written as JSON. */
export function folderWith(files) {
  const folder = mkdtempSync(join(scratch, "files-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const isRaw = typeof content === "string" || content instanceof Uint8Array;
    writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content));
  }
  return folder;
}

function load(text) {
  const module = { exports: {} as any };
  const { code } = transformSync(text, { loader: "ts", format: "cjs" });
  // oxlint-disable-next-line no-implied-eval -- the module is what is being tested
  new Function("module", "require", code)(module, (name) => ({ "tapir-ts": library, zod: z })[name]);
  return module.exports;
}

/** Imports a file, and runs the module. */
export function importFile(path, options = {}) {
  const result = importOpenApi(path, { tags: [], operations: [], int64: "number", ...options });
  const listed = result.notes.filter((note) => !isTally(note));
  const module = load(result.text);
  return {
    ...result,
    module,
    api: module.api,
    listed,
    lines: listed.map(({ kind, message, place }) => `${kind}: ${message} (${place})`),
    summary: summaryOf(result),
  };
}

export const documentOf = (members) => ({
  ...(!members.swagger && { openapi: "3.1.0" }),
  info: { title: "Test", version: "1" },
  paths: {},
  ...members,
});

/** Imports a small document, whose API has to be sound. */
export function importDocument(members, options = {}) {
  const result = importFile(join(folderWith({ "api.json": documentOf(members) }), "api.json"), options);
  const [fault] = library.verify(result.api);
  if (fault) throw new Error(`${fault.message}\n${result.text}`);
  return result;
}

export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const inJson = (schema, more = {}) => ({
  description: "",
  content: { "application/json": { schema, ...more } },
});

/** What a compiler, "typescript" or "typescript-5", says of these files under the project's own strict options. */
export async function compile(compiler, files) {
  const paths = Object.entries(tsconfig.compilerOptions.paths).map(([name, [file]]) => [
    name,
    [join(root, file!)],
  ]);
  const compilerOptions = {
    ...tsconfig.compilerOptions,
    paths: Object.fromEntries(paths),
    noUnusedLocals: true,
  };
  const folder = folderWith({
    ...files,
    "package.json": { type: "module" },
    "tsconfig.json": { compilerOptions, files: Object.keys(files) },
  });
  symlinkSync(join(root, "node_modules"), join(folder, "node_modules"), "junction");
  const args = [
    "--max-old-space-size=4096",
    join(root, "node_modules", compiler, "bin/tsc"),
    "--pretty",
    "false",
  ];
  const { code, stdout, stderr } = await run(process.execPath, args, { cwd: folder });
  return code === 0 ? "" : `${String(code)}\n${stdout}${stderr}`;
}
