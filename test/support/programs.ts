import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

/**
 * Where a system program is installed, or undefined, so that its tests are skipped.
 * `.ci/run` sets REQUIRE_PROGRAMS, and there a missing one fails.
 */
export function findProgram(name) {
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"];
  const path = folders.map((folder) => join(folder, name)).find((file) => existsSync(file));
  if (!path && process.env.REQUIRE_PROGRAMS) throw new Error(`${name} is not installed`);
  return path;
}

/** A file or folder of the public test data beside the checkout, or undefined where there is none. */
export function findData(name) {
  const path = fileURLToPath(new URL(`../../../shared/data/${name}`, import.meta.url));
  return existsSync(path) ? path : undefined;
}
