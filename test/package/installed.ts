import { cpSync, mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inject } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { root } from "../support/run.js";

const packed = inject("packed");
if (packed.failure) throw new Error(`The project can't be packed and installed: ${packed.failure}`);

/**
 * `alone` has the package and nothing else. `withExtras` also has the optional peers and Node's types.
 * `source` is the copy of the checkout that was packed, and `scratch` is removed after the run.
 */
export const { alone, withExtras, source, tarball, scratch } = packed;

export const ENTRY_POINTS = Object.keys(manifest.exports)
  .filter((path) => path !== "./package.json")
  .map((path) => manifest.name + path.slice(1));

/** A new folder inside an install, with a copy of a fixture and a strict tsconfig.json. */
export function projectIn(install, fixture, compilerOptions = {}) {
  const folder = mkdtempSync(join(install, `${fixture}-`));
  cpSync(join(root, "test/package/fixtures", fixture), folder, { recursive: true });
  const config = {
    compilerOptions: { strict: true, target: "es2022", module: "nodenext", ...compilerOptions },
  };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));
  return folder;
}
