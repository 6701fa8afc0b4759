// Installs a newer Node than the project's floor, for the tests and the tools that need one.
//
//   node scripts/newer-node.mjs 22    prints the program's path
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { root } from "./project.mjs";

const outputOf = (program, args) =>
  execFileSync(program, args, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }).trim();

/** The path of conda-forge's build. npm's `node` is a third party's copy, so it serves only where micromamba is missing. */
export function newerNode(major) {
  const folder = join(root, `node_modules/.cache/node-${major}`);
  const node = join(folder, "bin/node");
  if (existsSync(node)) return node;
  if (spawnSync("micromamba", ["--version"]).error)
    return outputOf("npx", ["--yes", `node@${major}`, "-p", "process.execPath"]);
  const channel = ["--override-channels", "--channel", "conda-forge"];
  outputOf("micromamba", ["create", "--yes", "--quiet", "--prefix", folder, ...channel, `nodejs=${major}`]);
  return node;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(newerNode(process.argv[2]));
