import { readFileSync } from "node:fs";
import fc from "fast-check";
import { load } from "js-yaml";
import converter from "swagger2openapi";
import { verify } from "tapir-ts";
import { diffOpenApi, toOpenApi } from "tapir-ts/openapi";
import { mockEndpoints, testClient } from "tapir-ts/testing";
import ts from "typescript-5";
import { beforeAll, describe, expect, test } from "vitest";
import { schemesOf } from "../../../src/endpoint/parts/auth.js";
import { trialsOf } from "../../../src/testing/contract/trials.js";
import { findData } from "../../support/programs.js";
import { conceded, judge } from "./judge.js";
import { compile, importFile } from "./modules.js";

const folder = findData("openapi");

/** Each document, its number of operations, and how many places the summary lists. */
const DOCUMENTS = [
  ["museum.yaml", 8, 1],
  ["petstore.yaml", 19, 17],
  ["realworld.yaml", 19, 0],
  ["airflow.yaml", 110, 3],
  ["netlify-swagger2.yaml", 174, 1],
  ["discord.json", 242, 7],
  ["openai.yaml", 288, 60],
  ["stripe.yaml", 468, 44],
] as const;

async function asOpenApi3(document) {
  if (!document.swagger) return document;
  // The converter drops a body that is declared on a path.
  for (const item of Object.values<any>(document.paths)) {
    const bodies = item.parameters?.filter((parameter) => parameter.in === "body") ?? [];
    for (const method of ["post", "put"]) if (item[method]) (item[method].parameters ??= []).push(...bodies);
  }
  return (await converter.convertObj(document, { patch: true, anchors: true, resolve: false })).openapi;
}

/** A form can't tell an empty list from none. The same schema in JSON can, so the document isn't changed for this. */
const isListedAsEmpty = (change, notes) =>
  notes.some(
    ({ message, place }) =>
      message.startsWith("a required list or object") &&
      new RegExp(
        `(^|\\.)${place.split("/").at(-1)}(\\.\\w+)? in the (request body|query parameter \\w+) is now required`,
      ).test(change),
  );

const recordsOf = (module) => [module.api, module.api2 ?? {}];

const credentialsFor = ({ definition }) =>
  Object.fromEntries(
    definition.security.map(({ key, part }) => {
      const [name, { scheme }]: any = schemesOf(key, part)[0];
      const value = scheme.scheme === "Basic" ? { username: "ada", password: "secret" } : "token";
      return [key, part.scheme.type === "anyOf" ? { [name]: value } : value];
    }),
  );

const texts = new Map();

describe.skipIf(!folder).each(DOCUMENTS)("%s", (name, operations, listed) => {
  let imported, original;
  beforeAll(async () => {
    imported = importFile(`${folder}/${name}`);
    original = load(readFileSync(`${folder}/${name}`, "utf8"));
    texts.set(name, imported.text);
    return () => void (imported = original = undefined);
  }, 300_000);

  test("every operation is imported, and is sound", () => {
    expect(recordsOf(imported.module).flatMap(Object.keys)).toHaveLength(operations);
    expect(recordsOf(imported.module).flatMap((record) => verify(record))).toEqual([]);
    expect(imported.lines).toHaveLength(listed);
  });

  test("the module has no cast, no any and no suppression", () => {
    const file = ts.createSourceFile("api.ts", imported.text, ts.ScriptTarget.Latest);
    const isEscape = (node) =>
      ts.isAssertionExpression(node) ||
      ts.isNonNullExpression(node) ||
      node.kind === ts.SyntaxKind.AnyKeyword;
    const find = (node) => (isEscape(node) ? node.getText(file) : ts.forEachChild(node, find));
    expect(find(file)).toBeUndefined();
    expect(imported.text).not.toContain("@ts-");
  });

  test("described again, it has no breaking change in either direction but those listed", async () => {
    const first = await asOpenApi3(conceded(original, imported.listed));
    const again = toOpenApi(imported.api, imported.module.info);
    const breaking = [diffOpenApi(first, again), diffOpenApi(again, first)]
      .flat()
      .filter(({ breaking, message }) => breaking && !isListedAsEmpty(message, imported.listed));
    expect(breaking.map(({ operation, message }) => `${operation}: ${message}`)).toEqual([]);
  });

  test("Ajv and the imported schemas agree, and no field is lost", async () => {
    const first = await asOpenApi3(conceded(original, imported.listed));
    const { valid, invalid, faults } = judge(first, recordsOf(imported.module).flatMap(Object.values), 6);
    expect(faults).toEqual([]);
    expect(Math.min(valid, invalid)).toBeGreaterThan(operations * 2);
  });

  test("each operation's mock answers the imported client", async () => {
    const failures: string[] = [];
    for (const api of recordsOf(imported.module)) {
      await using client: any = testClient(api, mockEndpoints(api));
      for (const [key, endpoint] of Object.entries<any>(api)) {
        try {
          const [{ input, contentType }]: any = fc.sample(trialsOf(endpoint).values, {
            seed: 16,
            numRuns: 1,
          });
          const { ok, status } = await client[key](input, {
            security: credentialsFor(endpoint),
            contentType,
          });
          if (!ok) failures.push(`${key}: ${status}`);
        } catch (error) {
          failures.push(`${key}: ${String(error).slice(0, 300)}`);
        }
      }
    }
    expect(failures).toEqual([]);
  });
});

test.skipIf(!folder).for(["typescript", "typescript-5"])("%s compiles every module", async (compiler) => {
  const files = DOCUMENTS.map(([name]) => [
    `${name}.ts`,
    texts.get(name) ?? importFile(`${folder}/${name}`).text,
  ]);
  expect(await compile(compiler, Object.fromEntries(files))).toBe("");
});
