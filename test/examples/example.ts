import { spawn } from "node:child_process";
import { once } from "node:events";
import { createClient } from "tapir-ts/client";
import { vi } from "vitest";
import { root } from "../support/run.js";

/** Runs one of the examples' programs until it is disposed of. */
export const runExample = (file, ...args) =>
  runProgram(process.execPath, ["--import", "tsx", `examples/${file}`, ...args]);

export function runProgram(program, args, env = {}) {
  const child = spawn(program, args, { cwd: root, env: { ...process.env, PORT: "0", ...env } });
  const closed = once(child, "close");
  let printed = "";
  for (const output of [child.stdout, child.stderr]) output.on("data", (text) => (printed += text));
  const find = (pattern) =>
    pattern.exec(printed) ?? Promise.reject(new Error(`No ${pattern} in: ${printed}`));
  return {
    child,
    closed,
    /** Waits until it has printed a match, and gives that. */
    printed: (pattern) => vi.waitFor(() => find(pattern), 25_000),
    async [Symbol.asyncDispose]() {
      child.kill();
      await closed;
    },
  };
}

/** Starts an example's server, and makes a client from its `api.ts`. */
export async function startExample(name, options = {}) {
  const program = runExample(`${name}/main.ts`);
  const { api } = await import(`../../examples/${name}/api.ts`);
  const [, url] = await program.printed(/^Try: .*?(http:\/\/[^/ ]+)/m);
  return { ...program, url, api, client: createClient(api, { baseUrl: url, ...options }) as any };
}
