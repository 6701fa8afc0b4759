import { copyFile, mkdir, mkdtemp, readdir, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { root, run } from "../support/run.js";

/**
 * A user's project with these files, in which the package and its command are installed from the source.
 * It has every other package that this one has, but those in `without`.
 */
export async function createProject(files, { without = [] as string[] } = {}) {
  const outer = await mkdtemp(join(tmpdir(), "tapir-cli-"));
  const cwd = join(outer, "project");
  const installed = join(cwd, "node_modules/tapir-ts");
  await mkdir(join(outer, "node_modules"));
  for (const name of await readdir(join(root, "node_modules"))) {
    if (name.startsWith(".") || without.includes(name)) continue;
    await symlink(join(root, "node_modules", name), join(outer, "node_modules", name), "junction");
  }
  await build({
    entryPoints: ["src/index.ts", "src/server/index.ts", "src/testing/index.ts", "src/cli/main.ts"],
    absWorkingDir: root,
    outdir: join(installed, "dist"),
    bundle: true,
    format: "esm",
    platform: "node",
    packages: "external",
  });
  await copyFile(join(root, "package.json"), join(installed, "package.json"));
  const write = async (name, content) => {
    await mkdir(dirname(join(cwd, name)), { recursive: true });
    await writeFile(join(cwd, name), content);
  };
  for (const [name, content] of Object.entries(files)) await write(name, content);
  const main = join(installed, "dist/cli/main.js");
  return {
    cwd,
    main,
    write,
    tapir: (line) => run(process.execPath, [main, ...line.split(" ").filter(Boolean)], { cwd }),
    remove: () => rm(outer, { recursive: true }),
  };
}
