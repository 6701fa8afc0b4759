import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const at = (path) => fileURLToPath(new URL(path, import.meta.url));

test("Effect logic compiles where it fits its endpoint and runtime, and nowhere else", {
  timeout: 120_000,
}, () => {
  const compiler = at("../../../node_modules/typescript/bin/tsc");
  const run = spawnSync(process.execPath, [compiler, "-p", at("tsconfig.types.json")], { encoding: "utf8" });
  expect(run).toMatchObject({ stdout: "", status: 0 });
});
