import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { alone } from "./installed.js";

// For a browser, esbuild fails on any import of a Node module.
const bundle = (contents) =>
  build({
    stdin: { contents, resolveDir: alone },
    absWorkingDir: alone,
    bundle: true,
    platform: "browser",
    globalName: "bundled",
    metafile: true,
    write: false,
    logLevel: "silent",
  });

const EVERYTHING = `export * from "tapir-ts"; export * from "tapir-ts/client"; export * as z from "zod";`;

test("a browser bundle of tapir-ts and tapir-ts/client holds no Node or server module", async () => {
  const { inputs } = (await bundle(EVERYTHING)).metafile;
  const origins = Object.keys(inputs).flatMap(
    (file) => /.*node_modules\/(tapir-ts\/dist\/[^/]+|(?:@[^/]+\/)?[^/]+)/.exec(file)?.[1] ?? [],
  );
  expect([...new Set(origins)].sort()).toEqual([
    "content-disposition",
    "cookie",
    "eventsource-parser",
    "tapir-ts/dist/client",
    "tapir-ts/dist/codec",
    "tapir-ts/dist/endpoint",
    "tapir-ts/dist/index.js",
    "zod",
  ]);
});

test("the bundle loads and builds a URL without Node's globals", async () => {
  const { outputFiles } = await bundle(EVERYTHING);
  const use = `
    const { createClient, endpoint, z } = bundled;
    createClient(endpoint.get("/books/{id}", { id: z.int() }), { baseUrl: "https://example.com" }).url({ id: 7 })`;
  const web = { URL, URLSearchParams, TextDecoder, TextEncoder, Headers, Blob, fetch };
  expect(String(await runInNewContext(outputFiles[0].text + use, web))).toBe("https://example.com/books/7");
});

test("the server can't be bundled for a browser", async () => {
  await expect(bundle(`export * from "tapir-ts/server";`)).rejects.toThrow('Could not resolve "node:');
});
