import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { outputOf, root } from "../support/run.js";
import { showError, tsc } from "../support/tsc.js";
import { projectIn, scratch, tarball } from "./installed.js";

// pnpm lets a project reach only the packages that it names.
const install = join(scratch, "pnpm");

beforeAll(async () => {
  mkdirSync(install);
  writeFileSync(join(install, "package.json"), JSON.stringify({ private: true, type: "module" }));
  const types = `@types/node@${manifest.devDependencies["@types/node"]}`;
  const settings = ["--store-dir", join(scratch, "pnpm-store"), "--config.update-notifier=false"];
  const pnpm = join(root, "node_modules/pnpm/bin/pnpm.cjs");
  await outputOf(process.execPath, [pnpm, "add", tarball, "zod", types, ...settings], { cwd: install });
}, 300_000);

test("our own dependencies are out of the project's reach", () => {
  expect(existsSync(join(install, "node_modules/openapi3-ts"))).toBe(false);
});

test("a library can export its document, its descriptions and its client", async () => {
  const options = {
    declaration: true,
    emitDeclarationOnly: true,
    skipLibCheck: true,
    outDir: "out",
    types: ["node"],
  };
  const folder = projectIn(install, "library", options);
  const config = { extends: "./tsconfig.json", files: ["documents.ts", "client.ts", "hosts.ts"] };
  writeFileSync(join(folder, "some.json"), JSON.stringify(config));
  expect((await tsc(folder, "some.json")).map(showError)).toEqual([]);
});

test("the first sample runs", async () => {
  const folder = projectIn(install, "whole-idea");
  const command = join(install, "node_modules/.bin/tapir-ts");
  expect(await outputOf(command, ["routes", "api.ts"], { cwd: folder })).toContain("/books/{id}");
});
