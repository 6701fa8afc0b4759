import { isBuiltin } from "node:module";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { root } from "../support/run.js";

async function nodeModulesOf(folder) {
  const { metafile } = await build({
    entryPoints: [`src/observability/${folder}/index.ts`],
    absWorkingDir: root,
    bundle: true,
    write: false,
    metafile: true,
    platform: "node",
    external: ["zod"],
  });
  return Object.values(metafile.inputs).flatMap(({ imports }) =>
    imports.map(({ path }) => path).filter(isBuiltin),
  );
}

test.each(["metrics", "opentelemetry", "monitoring"])("tapir-ts/%s loads no Node module", async (folder) => {
  expect(await nodeModulesOf(folder)).toEqual([]);
});

test("tapir-ts/prometheus does", async () => {
  expect(await nodeModulesOf("prometheus")).toContain("node:cluster");
});
