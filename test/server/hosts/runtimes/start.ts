import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { build } from "esbuild";
import { Miniflare } from "miniflare";
import { root } from "../../../support/run.js";

/** The app with a last line, in one file. A Worker gets the files that the package's conditions give it. */
async function bundle(line, forWorker) {
  const { outputFiles } = await build({
    stdin: { contents: `import { handler } from "./app.ts"; ${line}`, resolveDir: import.meta.dirname },
    bundle: true,
    write: false,
    format: "esm",
    ...(forWorker
      ? { platform: "browser", external: ["node:async_hooks"], plugins: [workerConditions] }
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
  let complaints = "";
  child.stderr.on("data", (text) => (complaints += text));
  const closed = once(child, "close");
  const failed = closed.then(() => Promise.reject(new Error(complaints)));
  const [port] = await Promise.race([once(createInterface(child.stdout), "line"), failed]);
  return {
    origin: `http://127.0.0.1:${port}`,
    uploads: () => readdirSync(folder).filter((name) => name.startsWith("tapir-upload")),
    async close() {
      child.kill();
      await closed;
      rmSync(folder, { recursive: true });
    },
  };
}

async function startWorker(flag) {
  const worker = new Miniflare({
    modules: [
      {
        type: "ESModule",
        path: "main.mjs",
        contents: await bundle("export default { fetch: handler };", true),
      },
    ],
    compatibilityDate: "2026-01-01",
    compatibilityFlags: [flag],
    cf: false,
    host: "127.0.0.1",
    // Straight to the Worker, past the proxy that miniflare puts before it.
    unsafeDirectSockets: [{ host: "127.0.0.1", port: 0 }],
    handleRuntimeStdio: (output, errors) => [output.resume(), errors.resume()],
  });
  const { origin } = await worker.unsafeGetDirectURL();
  return { origin, uploads: () => [], close: () => worker.dispose() };
}

export const RUNTIMES = {
  Bun: () =>
    startProgram(
      BUN,
      ["--no-install"],
      'console.log(String(Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: handler }).port));',
    ),
  Deno: () =>
    startProgram(
      binary("@deno", "deno"),
      ["run", "--allow-net=127.0.0.1", "--allow-env", "--allow-read", "--allow-write"],
      'Deno.serve({ hostname: "127.0.0.1", port: 0, onListen: ({ port }) => console.log(String(port)) }, handler);',
    ),
  "workerd with nodejs_compat": () => startWorker("nodejs_compat"),
  "workerd with nodejs_als": () => startWorker("nodejs_als"),
};
