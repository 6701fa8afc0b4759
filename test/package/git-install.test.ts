import { readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { findProgram } from "../support/programs.js";
import { outputOf } from "../support/run.js";
import { alone, scratch, source } from "./installed.js";
import { install } from "./pack.js";

const git = findProgram("git");

/** Commits the files as they are now, so the test covers changes that the checkout hasn't committed. */
async function repositoryOf(folder) {
  const repository = join(scratch, "repository.git");
  const settings = ["user.name=Test", "user.email=test@example.com", "commit.gpgsign=false"];
  const options = [
    `--git-dir=${repository}`,
    `--work-tree=${folder}`,
    ...settings.flatMap((line) => ["-c", line]),
  ];
  await outputOf(git, ["init", "--bare", repository]);
  await outputOf(git, [...options, "add", "--all"], { cwd: folder });
  await outputOf(git, [...options, "commit", "--no-verify", "--message", "Test"], { cwd: folder });
  return repository;
}

const filesIn = (folder) =>
  readdirSync(join(folder, "node_modules/tapir-ts/dist"), { recursive: true, encoding: "utf8" }).sort();

test.skipIf(!git)("an install from a git URL builds what the tarball holds", async () => {
  const url = `git+${pathToFileURL(await repositoryOf(source)).href}`;
  const folder = await install(join(scratch, "from-git"), [url]);
  expect(filesIn(folder)).toEqual(filesIn(alone));
  expect(await outputOf(join(folder, "node_modules/.bin/tapir-ts"), ["--version"])).toBe(
    `${manifest.version}\n`,
  );
});
