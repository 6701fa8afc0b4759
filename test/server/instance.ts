import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { root } from "../support/run.js";

/** Starts fixtures/instance.ts. `exited` gives its exit code, or the signal that killed it. */
export async function startInstance(env = {}) {
  const child = spawn(process.execPath, ["--import", "tsx", "test/server/fixtures/instance.ts"], {
    cwd: root,
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const lines: string[] = [];
  const output = createInterface(child.stdout).on("line", (line) => lines.push(line));
  const exited = once(child, "close").then(([code, signal]) => code ?? signal);
  await Promise.race([once(output, "line"), exited]);
  const url = String(lines.shift());
  return {
    url,
    port: Number(new URL(url).port),
    pid: child.pid,
    lines,
    exited,
    kill: (signal) => child.kill(signal),
    [Symbol.dispose]: () => void child.kill("SIGKILL"),
  };
}
