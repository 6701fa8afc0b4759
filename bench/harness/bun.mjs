import { join } from "node:path";
import { root } from "../../scripts/project.mjs";

/** The binary that the `bun` package installs. */
export const BUN = join(
  root,
  `node_modules/@oven/bun-linux-${process.arch === "arm64" ? "aarch64" : "x64"}/bin/bun`,
);

/** With the project's tsconfig.json, Bun would load the source in place of dist/. */
export const BUN_FLAGS = [
  "--no-install",
  `--tsconfig-override=${join(root, "bench/harness/tsconfig.bun.json")}`,
];

export const BUN_ENV = { DO_NOT_TRACK: "1", BUN_ENABLE_CRASH_REPORTING: "0" };
