import { spawn } from "node:child_process";
import { once } from "node:events";
import { rm } from "node:fs/promises";
import { eventually } from "../server/wire.js";

/**
 * Starts a system program, and waits until `ready` no longer throws. Gives the function that stops it with `signal`
 * and removes its `folder`. Other options are those of `spawn`.
 */
export async function startService(program, args, { ready, folder, signal, ...options }: any) {
  const child = spawn(program, args, { ...options, stdio: ["ignore", "ignore", "pipe"] });
  const exited = once(child, "close");
  let log = "";
  child.stderr!.on("data", (text) => (log += text));
  async function stop() {
    child.kill(signal);
    await exited;
    if (folder) await rm(folder, { recursive: true, force: true });
  }
  try {
    await eventually(ready);
  } catch (cause) {
    await stop();
    throw new Error(`${program} did not start: ${log}`, { cause });
  }
  return stop;
}
