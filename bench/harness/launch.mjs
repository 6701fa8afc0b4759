import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { BUN, BUN_ENV, BUN_FLAGS } from "./bun.mjs";

const CHILD = fileURLToPath(new URL("child.mjs", import.meta.url));

/** Runs `work` with a function that starts contenders, and ends their processes afterwards. */
export async function withProcesses(work) {
  const children = [];
  try {
    return await work((contender, options) => launch(contender, options, children));
  } finally {
    const running = children.filter((child) => child.kill("SIGKILL"));
    await Promise.all(running.map((child) => once(child, "exit")));
  }
}

/** A fresh process on one core. A server gives its `url`; a client takes a `baseUrl`. */
async function launch({ name, role, module, settings, runtime }, { core, baseUrl, profiled }, children) {
  const launched = performance.now();
  const program = runtime === "bun" ? [BUN, ...BUN_FLAGS] : [process.execPath];
  const child = spawn("taskset", ["-c", core, ...program, CHILD], {
    stdio: ["ignore", "inherit", "inherit", "ipc"],
    env: { ...process.env, ...BUN_ENV, NODE_ENV: "production" },
  });
  children.push(child);
  const ended = once(child, "exit").then(([code, signal]) => signal ?? code);

  async function ask(command, ...args) {
    child.send({ command, args }, () => {});
    const reply = await Promise.race([once(child, "message"), ended]);
    if (!Array.isArray(reply)) throw new Error(`${name} ended with ${reply} during "${command}".`);
    return reply[0].value;
  }

  if (profiled) await ask("startProfile");
  await ask("load", new URL(`../${module}`, import.meta.url).href);
  const times = { launched, loaded: performance.now() };
  const url = await (role === "server" ? ask("serve", settings) : ask("connect", baseUrl, settings));
  return { name, settings, url, times, ask };
}
