import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const SCRIPT = fileURLToPath(new URL("wrk.lua", import.meta.url));

export const CONNECTIONS = 32;

/** Repeats a request for whole seconds. One failed request voids the run, since an error may be cheap. */
export async function wrk(server, { method, path, headers = {}, body }, { core, seconds }) {
  const { stdout } = await promisify(execFile)("taskset", [
    "-c",
    core,
    "wrk",
    "-t1",
    `-c${CONNECTIONS}`,
    `-d${seconds}s`,
    "--timeout",
    "30s",
    "-s",
    SCRIPT,
    ...Object.entries(headers).flatMap(([name, value]) => ["-H", `${name}: ${value}`]),
    server.url + path,
    "--",
    method,
    ...(body ? [body] : []),
  ]);
  const { answered, failed } = JSON.parse(stdout.trim().split("\n").at(-1));
  if (failed > 0 || answered === 0)
    throw new Error(`${server.name} failed under load, on ${method} ${path}:\n${stdout}`);
}
