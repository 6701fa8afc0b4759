import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { blocksOf, fileNameOf } from "../project/markdown.js";
import { outputOf, run } from "../support/run.js";

// What npm and the test runner have set for this checkout would steer the commands of another project.
const isOurs = (name) =>
  /^(npm_(package|lifecycle|config_local_prefix)|NODE_ENV$|VITEST|FORCE_COLOR$)/.test(name);

/** The environment of a user's terminal, with npm kept quiet and quick. */
export const ENV = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !isOurs(name))),
  NO_COLOR: "1",
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
};

/** Runs the lines of a page's `sh` block, which must all succeed. Gives the folder that they end in. */
async function runSteps(lines, cwd) {
  const output = await outputOf("sh", ["-ec", `${lines}\necho; pwd`], { cwd, env: ENV });
  return output.trim().split("\n").at(-1);
}

/** What a terminal would show of a command, whether it succeeds or not. */
export async function shell(command, cwd) {
  const { stdout } = await run("sh", ["-c", `exec 2>&1; ${command}`], { cwd, env: ENV });
  return stdout.replaceAll("\r\n", "\n");
}

/** Each `$ command` of a page's `console` block, with the output that is shown below it. */
function commandsOf(block) {
  return block
    .split(/^\$ /m)
    .slice(1)
    .map((entry) => {
      const [command, ...lines] = entry.split("\n");
      return { command, shown: lines.join("\n").trim() };
    });
}

/** Matches the whole of an output. An ellipsis stands for any text. */
export function patternOf(shown) {
  const literal = shown.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return new RegExp(`^${literal.replaceAll("…", "[^]*")}$`);
}

/**
 * Does what a page tells its reader to do: saves each block that names its file, runs each `sh` block, and
 * holds the commands of each `console` block to the output that is shown. Gives the folder that it ends in.
 */
export async function follow(page, start, outputFor = shell) {
  let folder = start;
  for (const { language, code } of blocksOf(page)) {
    if (language === "sh") folder = await runSteps(code, folder);
    else if (language !== "console") save(code, folder);
    else {
      for (const { command, shown } of commandsOf(code)) {
        expect.soft((await outputFor(command, folder)).trim(), command).toMatch(patternOf(shown));
      }
    }
  }
  return folder;
}

function save(code, folder) {
  const file = join(folder, fileNameOf(code));
  mkdirSync(dirname(file), { recursive: true });
  // JSON has no comments, so the line that names the file is left out.
  writeFileSync(file, file.endsWith(".json") ? code.replace(/.*\n/, "") : code);
}
