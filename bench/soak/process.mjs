import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** How long the server has to let go of the last request, and to exit. */
const PATIENCE_MS = 15_000;

const LEFTOVERS = ["active", "producers", "files", "sockets", "descriptors"];

/** Starts server.mjs with a small heap, and a temporary folder of its own. */
export async function startServer() {
  const folder = mkdtempSync(join(tmpdir(), "tapir-soak-"));
  const child = fork(new URL("server.mjs", import.meta.url), [folder], {
    execArgv: [...process.execArgv, "--max-old-space-size=128", "--expose-gc"],
  });
  const exited = once(child, "exit").then(([code, signal]) => code ?? signal);
  const died = () => exited.then((exit) => Promise.reject(new Error(`The server ended with ${exit}`)));
  const reply = async () => (await Promise.race([once(child, "message"), died()]))[0];

  /** The server's figures, as soon as it holds nothing, or as they stand when the patience is over. */
  async function atRest() {
    const deadline = performance.now() + PATIENCE_MS;
    for (;;) {
      child.send("figures");
      const figures = await reply();
      if (LEFTOVERS.every((name) => figures[name] === 0) || performance.now() > deadline) return figures;
      await sleep(100);
    }
  }

  async function stop() {
    child.kill("SIGTERM");
    const timer = setTimeout(() => child.kill("SIGKILL"), PATIENCE_MS);
    await exited;
    clearTimeout(timer);
    rmSync(folder, { recursive: true });
    return exited;
  }

  return { port: await reply(), atRest, stop };
}
