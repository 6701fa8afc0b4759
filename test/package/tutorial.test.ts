import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { PAGES } from "../project/markdown.js";
import { freePort } from "../support/free-ports.js";
import { scratch } from "./installed.js";
import { ENV, follow, patternOf, shell } from "./shell.js";

const START = "npx tsx main.ts";
const page = PAGES["docs/tutorial.md"].replaceAll("8080", String(await freePort()));

let folder = scratch;
let server;

/** Does what Ctrl-C does, which signals the whole group. */
async function stop() {
  if (server?.exitCode !== null || server.signalCode) return;
  process.kill(-server.pid, "SIGINT");
  await once(server, "close");
}

async function restart() {
  await stop();
  server = spawn("sh", ["-c", START], { cwd: folder, env: ENV, detached: true });
  let output = "";
  return new Promise((resolve) => {
    const gather = (chunk) => /Ready at .*\n/.test((output += chunk)) && resolve(output);
    server.stdout.on("data", gather);
    server.stderr.on("data", gather);
    server.on("close", () => resolve(output));
  });
}

afterAll(stop);

const steps = page.split(/^## (?=\d)/m).slice(1);

test.each(steps.map((step) => [step.split("\n")[0], step]))("step %s", async (_, step) => {
  folder = await follow(step, folder, (command) => (command === START ? restart() : shell(command, folder)));
  expect(folder).toBe(join(scratch, "bookshelf"));
});

test("only the ellipsis of a shown output stands for other text", () => {
  const pattern = patternOf('{"a":[1],…}');
  expect(['{"a":[1],\n"b":2}', '{"a":1,"b":2}', '{"a":[1],} more'].map((text) => pattern.test(text))).toEqual(
    [true, false, false],
  );
});
