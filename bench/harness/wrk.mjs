import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { checkAnswerTo } from "../checks/answers.mjs";

const SCRIPT = fileURLToPath(new URL("wrk.lua", import.meta.url));

export const CONNECTIONS = 32;

/** So that no load outlives a harness that has died. */
const MAX_SECONDS = 600;

/**
 * Repeats a request until the function that this gives is called. One failed request voids the run, since
 * an error may be cheap. So does one success, where the request must be refused.
 */
export async function startWrk(server, request, core) {
  await checkAnswerTo(server, request);
  const { method, path, headers = {}, body, refusal } = request;
  const load = ["-t1", `-c${CONNECTIONS}`, `-d${MAX_SECONDS}s`, "--timeout", "30s", "-s", SCRIPT];
  const lines = Object.entries(headers).flatMap(([name, value]) => ["-H", `${name}: ${value}`]);
  const target = [server.url + path, "--", method, ...(body ? [body] : [])];
  const running = promisify(execFile)("taskset", ["-c", core, "wrk", ...load, ...lines, ...target]);
  // It is reported when the load is stopped.
  running.catch(() => {});
  return async () => {
    running.child.kill("SIGINT");
    const { stdout } = await running;
    const { answered, refused, failed } = JSON.parse(stdout.trim().split("\n").at(-1));
    if (failed > 0 || answered === 0 || refused !== (refusal ? answered : 0))
      throw new Error(`${server.name} failed under load, on ${method} ${path}:\n${stdout}`);
  };
}
