import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const at = (path: string) => fileURLToPath(new URL(path, import.meta.url));

test.each(["typescript", "typescript-5"])("under %s, Effect logic compiles only where it fits", (name) => {
  const compiler = at(`../../node_modules/${name}/bin/tsc`);
  const project = at("../observability/effect/tsconfig.types.json");
  const run = spawnSync(process.execPath, [compiler, "-p", project], { encoding: "utf8" });
  expect(run).toMatchObject({ stdout: "", status: 0 });
});
