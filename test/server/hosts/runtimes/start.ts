import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { Miniflare } from "miniflare";
import { root } from "../../../support/run.js";

/** The app with a last line, in one file. A Worker gets the files that the package's conditions give it. */
async function bundle(line, forWorker) {
  const { outputFiles } = await build({
    stdin: {
      contents: `import { endpoints, options } from "./app.ts"; ${line}`,
      resolveDir: import.meta.dirname,
    },
    bundle: true,
    write: false,
    format: "esm",
    ...(forWorker
      ? {
          platform: "browser",
          conditions: ["workerd"],
          external: ["node:async_hooks"],
          plugins: [workerConditions],
        }
      : { platform: "node", banner: { js: REQUIRE } }),
  });
  return outputFiles[0]!.text;
}

const REQUIRE =
  'import * as modules from "node:module"; const require = modules.createRequire(import.meta.url);';

const workerConditions = {
  name: "workerd",
  async setup({ onResolve }) {
    const { imports } = (await import("../../../../package.json", { with: { type: "json" } })).default;
    onResolve({ filter: /^#/ }, ({ path }) => {
      const file = imports[path].workerd ?? imports[path].default;
      return { path: join(root, file.replace("dist", "src").replace(/js$/, "ts")) };
    });
  },
};

/** A program from its makers' package for this platform, which needs no install script. */
function binary(scope, ...path) {
  const folder = join(root, "node_modules", scope);
  return readdirSync(folder)
    .toSorted()
    .map((name) => join(folder, name, ...path))
    .find(existsSync)!;
}

export const BUN = binary("@oven", "bin", "bun");

/** No telemetry, update check or colour. */
export const QUIET = {
  DO_NOT_TRACK: "1",
  BUN_ENABLE_CRASH_REPORTING: "0",
  DENO_NO_UPDATE_CHECK: "1",
  NO_COLOR: "1",
};

async function startProgram(program, args, line) {
  const folder = mkdtempSync(join(tmpdir(), "tapir-runtime-"));
  writeFileSync(join(folder, "main.mjs"), await bundle(line, false));
  const env = { PATH: process.env.PATH, HOME: folder, TMPDIR: folder, ...QUIET };
  const child = spawn(program, [...args, "main.mjs"], { cwd: folder, env });
  let said = "";
  const listening = new Promise<string>((resolve) => {
    const hear = (text) => {
      const origin = /http:\/\/127\.0\.0\.1:\d+(?=\D)/.exec((said += text));
      if (origin) resolve(origin[0]);
    };
    for (const output of [child.stdout, child.stderr]) output.on("data", hear);
  });
  const closed = once(child, "close");
  const failed = closed.then(() => Promise.reject(new Error(said)));
  return {
    origin: await Promise.race([listening, failed]),
    uploads: () => readdirSync(folder).filter((name) => name.startsWith("tapir-upload")),
    async close() {
      child.kill();
      await closed;
      rmSync(folder, { recursive: true });
    },
  };
}

async function startWorker(...flags) {
  const worker = new Miniflare({
    modules: [
      {
        type: "ESModule",
        path: "main.mjs",
        contents: await bundle(FETCH, true),
      },
    ],
    compatibilityDate: "2026-01-01",
    compatibilityFlags: flags,
    cf: false,
    host: "127.0.0.1",
    // Straight to the Worker, past the proxy that miniflare puts before it.
    unsafeDirectSockets: [{ host: "127.0.0.1", port: 0 }],
    handleRuntimeStdio: (output, errors) => [output.resume(), errors.resume()],
  });
  const { origin } = await worker.unsafeGetDirectURL();
  return { origin, uploads: () => [], close: () => worker.dispose() };
}

/** As the manual has it, with Bun's options for where to listen. */
const FETCH = `import { toFetchHandler } from "tapir-ts/fetch";
  export default { fetch: toFetchHandler(endpoints, options), hostname: "127.0.0.1", port: 0 };`;

const NODE = `import { createServer } from "node:http";
  import { toNodeHandler } from "tapir-ts/node";
  const server = createServer(toNodeHandler(endpoints, options));
  server.listen(0, "127.0.0.1", () => console.log("http://127.0.0.1:" + server.address().port));`;

const DENO = binary("@deno", "deno");
const ALLOW = ["--allow-env", "--allow-read", "--allow-write"];

export const RUNTIMES = {
  Bun: () => startProgram(BUN, ["--no-install"], FETCH),
  Deno: () => startProgram(DENO, ["serve", "--host=127.0.0.1", "--port=0", ...ALLOW], FETCH),
  "Bun with toNodeHandler": () => startProgram(BUN, ["--no-install"], NODE),
  "Deno with toNodeHandler": () => startProgram(DENO, ["run", "--allow-net=127.0.0.1", ...ALLOW], NODE),
  "workerd with nodejs_compat": () => startWorker("nodejs_compat", "enable_request_signal"),
  "workerd with nodejs_als": () => startWorker("nodejs_als"),
};
