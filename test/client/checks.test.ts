import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { afterAll, expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import * as full from "../../src/endpoint/misuse/full.js";
import * as none from "../../src/endpoint/misuse/none.js";
import { root } from "../support/run.js";

// The source stands where the built files would, so that package.json's own conditions choose among them.
const folder = mkdtempSync(join(tmpdir(), "tapir-checks-"));
cpSync(join(root, "package.json"), join(folder, "package.json"));
for (const layer of ["codec", "endpoint", "client", "index.ts"])
  cpSync(join(root, "src", layer), join(folder, "dist", layer), { recursive: true });
afterAll(() => rmSync(folder, { recursive: true }));

const PROGRAM = `
  import * as z from "zod";
  import { endpoint, json, verify } from "${manifest.exports["."].default}";
  import { createClient } from "${manifest.exports["./client"].default}";
  const unsound = endpoint.get("/{id}", { id: z.int() }).out(json(z.set(z.int())));
  const outcomeOf = (step) => { try { step(); return "passes"; } catch (error) { return error.code ?? error.kind; } };
  const clientOf = (api) => createClient(api, { baseUrl: "http://127.0.0.1" });
  report({
    unsound: outcomeOf(() => clientOf(unsound)),
    base: outcomeOf(() => clientOf(endpoint.prefix("/a"))),
    badValue: outcomeOf(() => clientOf(endpoint.get("/{id}", { id: z.int() })).url({ id: "a" })),
    misused: outcomeOf(() => endpoint.get("/books/:id")),
    verify: verify(unsound)[0].code,
  });`;

test.each([
  [[], "passes", "passes"],
  [["development"], "NO_WIRE_FORM", "INVALID_PATH"],
  [["workerd"], "NO_WIRE_FORM", "INVALID_PATH"],
])(
  "in a browser bundle with the conditions %j, createClient of an unsound API: %s, and a misused builder: %s",
  async (conditions, unsound, misused) => {
    const { outputFiles } = await build({
      stdin: { contents: PROGRAM, resolveDir: folder },
      nodePaths: [join(root, "node_modules")],
      absWorkingDir: folder,
      bundle: true,
      platform: "browser",
      conditions,
      write: false,
    });
    const found = await new Promise((report) =>
      runInNewContext(outputFiles[0].text, { report, URL, TextDecoder, TextEncoder, Blob }),
    );
    expect(found).toEqual({ unsound, misused, base: "NO_METHOD", badValue: "input", verify: "NO_WIRE_FORM" });
  },
);

test("each check of the builder has an empty twin for a browser's production build", () => {
  expect(Object.keys(none).sort()).toEqual(Object.keys(full).sort());
});
