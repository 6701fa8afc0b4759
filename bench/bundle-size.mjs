// The size of a browser bundle, minified and gzipped, with zod left out. A test checks it.
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));

const CLIENT = 'export { ClientError, createClient, unwrap } from "tapir-ts/client";';

const JSON_API = `export { auth, endpoint, header, json, query, text } from "tapir-ts"; ${CLIENT}`;

/** What each kind of front end imports. */
export const BUNDLES = {
  "a JSON API and its client": JSON_API,
  "the same with TanStack Query's options": `${JSON_API} export * from "tapir-ts/query";`,
  "every export": 'export * from "tapir-ts"; export * from "tapir-ts/client";',
};

export async function bundle(contents) {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: root },
    absWorkingDir: root,
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    external: ["zod", "@tanstack/query-core"],
    // What package.json's "imports" give a browser's production build.
    alias: {
      "#checks": "./src/client/checks/light.ts",
      "#codecs": "./src/client/codecs/standard.ts",
      "#misuse": "./src/endpoint/misuse/none.ts",
      "#socket": "./src/client/socket/standard.ts",
    },
    metafile: true,
    write: false,
  });
  const [{ contents: code }] = outputFiles;
  return { minified: code.length, gzipped: gzipSync(code, { level: 9 }).length, metafile };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [name, contents] of Object.entries(BUNDLES)) {
    const { minified, gzipped } = await bundle(contents);
    console.log(`${name}: ${minified} bytes minified, ${gzipped} gzipped`);
  }
}
