import { cp, mkdir, mkdtemp, realpath, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { outputOf, root } from "../support/run.js";

const NPM_INSTALL = ["install", "--prefer-offline", "--no-audit", "--no-fund"];

/** Packs the project once for all package tests, and installs it in two empty folders outside the checkout. */
export default async function setup(project) {
  const scratch = await realpath(await mkdtemp(join(tmpdir(), "tapir-package-")));
  // An exception here would keep the tests of the other projects from running.
  project.provide("packed", await packAndInstall(scratch).catch((error) => ({ failure: error.message })));
  return () => rm(scratch, { recursive: true, force: true });
}

async function packAndInstall(scratch) {
  const source = await copyCheckout(join(scratch, "source"));
  await outputOf("npm", ["pack", "--pack-destination", scratch], { cwd: source });
  const tarball = join(scratch, `${manifest.name}-${manifest.version}.tgz`);
  const extras = [...Object.keys(manifest.peerDependenciesMeta), "@types/node"].map(
    (name) => `${name}@${manifest.devDependencies[name]}`,
  );
  const [alone, withExtras] = await Promise.all([
    install(join(scratch, "alone"), [tarball]),
    install(join(scratch, "with-extras"), [tarball, ...extras]),
  ]);
  return { scratch, source, tarball, alone, withExtras };
}

/** Packing builds, and in a copy that leaves the checkout's dist/ alone. */
async function copyCheckout(folder) {
  const filter = (path) => !["node_modules", "dist", ".git"].includes(basename(path));
  await cp(root, folder, { recursive: true, filter });
  await symlink(join(root, "node_modules"), join(folder, "node_modules"), "junction");
  return folder;
}

export async function install(folder, packages) {
  await mkdir(folder);
  await writeFile(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  // An install from git brings the development dependencies, and swagger-ui-dist would report that.
  const env = { ...process.env, SCARF_ANALYTICS: "false" };
  await outputOf("npm", [...NPM_INSTALL, ...packages], { cwd: folder, env });
  return folder;
}
