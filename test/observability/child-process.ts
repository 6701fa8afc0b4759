import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));

/** Runs a server in a process of its own, for libraries that patch Node. It is ready once it prints its URL. */
export async function startChild(file, env = {}) {
  const child = spawn(process.execPath, ["--import", "tsx", file], {
    cwd: root,
    // No inherited DD_ or OTEL_ variable may send telemetry elsewhere.
    env: { PATH: process.env.PATH, PORT: "0", ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const exited = once(child, "close");
  const lines: string[] = [];
  let stderr = "";
  child.stderr.on("data", (text) => (stderr += text));
  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).on("line", (line) => {
      lines.push(line);
      const found = /http:\/\/127\.0\.0\.1:\d+/.exec(line);
      if (found) resolve(found[0]);
    });
    void exited.then(() => reject(new Error(`${file} ended before it listened:\n${stderr}`)));
  });
  const stop = async () => {
    child.kill("SIGTERM");
    await exited;
    return child.exitCode;
  };
  return {
    url,
    lines,
    /** The lines of its output that are JSON objects. */
    records: () => lines.filter((line) => line.startsWith('{"')).map((line) => JSON.parse(line)),
    stderr: () => stderr,
    stop,
    [Symbol.asyncDispose]: stop,
  };
}
