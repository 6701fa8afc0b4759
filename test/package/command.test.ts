import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { outputOf, run } from "../support/run.js";
import { alone, projectIn } from "./installed.js";

const command = join(alone, "node_modules/.bin/tapir-ts");
const cwd = projectIn(alone, "whole-idea");

test("the installed command knows its version", async () => {
  expect(await outputOf(command, ["--version"], { cwd })).toBe(`${manifest.version}\n`);
});

test("it reads an API from TypeScript, with no compiler installed", async () => {
  const args = ["openapi", "api.ts", "--title", "Books", "--api-version", "1.0.0"];
  const { paths } = JSON.parse(await outputOf(command, args, { cwd }));
  expect(Object.keys(paths)).toEqual(["/books", "/books/{id}"]);
});

test("it imports a document as a module that says the same", async () => {
  await outputOf(command, ["openapi", "api.ts", "--out", "openapi.yaml"], { cwd });
  await outputOf(command, ["import", "openapi.yaml", "--out", "imported.ts"], { cwd });
  expect(await outputOf(command, ["routes", "imported.ts"], { cwd })).toContain("/books/{id}");
  expect(await run(command, ["diff", "openapi.yaml", "imported.ts"], { cwd })).toMatchObject({
    code: 0,
    stderr: "",
  });
});

test("it writes alert rules and a dashboard", async () => {
  await outputOf(command, ["monitoring", "api.ts", "--out", "ops"], { cwd });
  expect(readdirSync(join(cwd, "ops")).sort()).toEqual(["dashboard.json", "rules.yml"]);
});

test("it exits with 2 and names a module that is missing", async () => {
  expect(await run(command, ["routes", "gone.ts"], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("gone.ts"),
  });
});
