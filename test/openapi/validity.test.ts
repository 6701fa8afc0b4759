import { existsSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Validator } from "@seriousme/openapi-schema-validator";
import { diffOpenApi } from "tapir-ts/openapi";
import { describe, expect, test } from "vitest";
import { documentOf } from "./documents.js";
import { everyPart } from "./every-part.js";

const examples = new URL("../../examples/", import.meta.url);
const modules = readdirSync(examples)
  .map((name) => [name, fileURLToPath(new URL(`${name}/api.ts`, examples))] as const)
  .filter(([, path]) => existsSync(path));
const apis = await Promise.all(modules.map(async ([name, path]) => [name, (await import(path)).api]));

test("the examples are found", () => {
  expect(modules.map(([name]) => name)).toContain("bookshop");
});

describe.for([...apis, ["every kind of part", everyPart]])("%s", ([, api]) => {
  test.for(["3.2", "3.1", "3.0"])("is valid OpenAPI %s", async (openapi) => {
    const [validator, document] = [new Validator(), documentOf(api, { openapi })];
    expect(await validator.validate(document)).toEqual({ valid: true });
    expect(validator.version).toBe(openapi);
    expect(diffOpenApi(document, documentOf(api, { openapi }))).toEqual([]);
  });
});
