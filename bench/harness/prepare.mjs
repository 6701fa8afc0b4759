import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../scripts/project.mjs";
import { BUN } from "./bun.mjs";
import { UsageError } from "./options.mjs";

const RIVALS = join(root, "bench/rivals");

/** Makes sure of the programs, the rivals' packages and a fresh dist/. */
export function prepare({ build, cores, suites }) {
  for (const [program, debian] of [
    ["wrk", "wrk"],
    ["taskset", "util-linux"],
  ]) {
    if (spawnSync(program, ["--version"]).error)
      throw new UsageError(`The benchmark needs Linux and ${program}. On Debian: apt-get install ${debian}`);
  }
  for (const core of Object.values(cores)) {
    if (spawnSync("taskset", ["-c", core, "true"]).status !== 0)
      throw new UsageError(`Core ${core} can't be used. Pick two with --cores.`);
  }
  const onBun = suites.some((suite) => suite.contenders.some(({ runtime }) => runtime === "bun"));
  if (onBun && !existsSync(BUN)) throw new UsageError(`${BUN} is missing. Run "npm install".`);
  if (spawnSync("npm", ["ls"], { cwd: RIVALS }).status !== 0) npm(RIVALS, "ci", "--ignore-scripts");
  if (build) npm(root, "run", "--silent", "build");
}

function npm(cwd, ...args) {
  // Standard output is kept for the report.
  const { status } = spawnSync("npm", args, { cwd, stdio: ["ignore", process.stderr, process.stderr] });
  if (status !== 0) throw new UsageError(`"npm ${args.join(" ")}" failed in ${cwd}.`);
}
