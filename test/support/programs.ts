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

/** A file or folder of the public test data beside the checkout. Undefined only where there is no ../shared. */
export function findData(name) {
  const shared = fileURLToPath(new URL("../../../shared", import.meta.url));
  if (!existsSync(shared)) return undefined;
  const path = join(shared, "data", name);
  if (!existsSync(path)) throw new Error(`${path} is missing`);
  return path;
}
