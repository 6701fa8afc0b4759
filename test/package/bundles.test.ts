import { mkdtempSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { Miniflare } from "miniflare";
import { expect, onTestFinished, test } from "vitest";
import { outputOf } from "../support/run.js";
import { alone, scratch, withExtras } from "./installed.js";

const bundle = (contents, options) =>
  build({
    stdin: { contents, resolveDir: alone },
    bundle: true,
    format: "esm",
    metafile: true,
    write: false,
    logLevel: "silent",
    ...options,
  });

const HELLO = `
  import { endpoint, ok, text } from "tapir-ts";
  import { docsEndpoints, toOpenApi } from "tapir-ts/openapi";
  const hello = endpoint.get("/hello").out(text());
  const info = { title: "Hello", version: "1.0.0" };`;

const FOR_WORKERS = {
  conditions: ["workerd", "worker", "browser"],
  platform: "browser",
  external: ["node:*"],
};

test("a Worker with its document needs no Node module but async_hooks, and runs on workerd", async () => {
  const worker = `${HELLO}
    import { handle, toFetchHandler } from "tapir-ts/fetch";
    const paths = () => ok(Object.keys(toOpenApi(hello, info).paths).join());
    export default { fetch: toFetchHandler([handle(hello, paths), docsEndpoints(hello, { ...info, ui: false })]) };`;
  const { metafile, outputFiles } = await bundle(worker, FOR_WORKERS);
  const imported = Object.values(metafile.outputs).flatMap(({ imports }) => imports.map(({ path }) => path));
  expect(imported.filter((path) => path !== "node:async_hooks")).toEqual([]);
  expect(Object.keys(metafile.inputs).filter((file) => /fastify|swagger-ui\/texts/.test(file))).toEqual([]);

  const workerd = new Miniflare({
    modules: [{ type: "ESModule", path: "worker.mjs", contents: outputFiles[0].text }],
    compatibilityDate: "2025-01-01",
    compatibilityFlags: ["nodejs_als"],
    host: "127.0.0.1",
    cf: false,
  });
  onTestFinished(() => workerd.dispose());
  const get = async (path) => (await fetch(new URL(path, await workerd.ready))).text();
  expect(await get("/hello")).toBe("/hello");
  expect(await get("/docs/openapi.yaml")).toMatch(/^openapi: 3\.1\.0\n/);
});

// CommonJS packages, such as Fastify, call `require`, which esbuild doesn't give an ES module.
const REQUIRE = `import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);`;

test.for([
  ["cjs", ""],
  ["esm", REQUIRE],
])("a server bundled into one %s file serves the docs page with nothing installed", async ([format, js]) => {
  const program = `${HELLO}
    import { handle, serve } from "tapir-ts/server";
    serve({ endpoints: [handle(hello, () => ok("Hello")), docsEndpoints(hello, info)], port: 0, logger: false }).then(async (server) => {
      for (const path of ["/hello", "/docs", "/docs/openapi.json", "/docs/swagger-ui-bundle.js", "/docs/swagger-ui.css"]) {
        const response = await fetch(server.url + path);
        console.log(response.status, (await response.text()).length > 100_000 ? "large" : "small");
      }
      await server.close();
    });`;
  const { outputFiles } = await bundle(program, { platform: "node", format, banner: { js } });
  const file = join(mkdtempSync(join(scratch, "bundled-")), format === "esm" ? "server.mjs" : "server.cjs");
  writeFileSync(file, outputFiles[0].text);
  expect(await outputOf(process.execPath, [file])).toBe(
    `${"200 small\n".repeat(3)}${"200 large\n".repeat(2)}`,
  );
});

test("tapir-ts/query bundles for a browser, with no Node or server module", async () => {
  const stdin = { contents: `export * from "tapir-ts/query";`, resolveDir: withExtras };
  const { inputs } = (await bundle("", { stdin, platform: "browser" })).metafile;
  const files = Object.keys(inputs);
  expect(files).toContainEqual(expect.stringContaining("dist/query/queries.js"));
  expect(files.filter((file) => isBuiltin(file) || /dist\/(server|openapi)\//.test(file))).toEqual([]);
});
