import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import * as z from "zod";
import { standaloneRecordOf, standaloneSchemaOf } from "../../src/openapi/schema/standalone.js";

const compile = (schema) => new Ajv2020({ validateFormats: false }).compile(schema);

const Pet = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("cat") }).meta({ id: "Cat" }),
  z.object({ kind: z.literal("dog"), born: z.date() }),
]);
const Tree = z
  .object({
    pet: Pet,
    get children() {
      return z.array(Tree).default([]);
    },
  })
  .meta({ id: "Tree" });

test("a record of inputs is one object schema that needs nothing outside itself", () => {
  const schema = standaloneRecordOf({ tree: Tree, limit: z.int().default(5) }, "request");
  expect(schema).toMatchObject({
    type: "object",
    required: ["tree"],
    properties: { tree: { $ref: "#/$defs/Tree" } },
  });
  const fits = compile(schema);
  const withChild = (pet) => ({ tree: { pet: { kind: "cat" }, children: [{ pet }] } });
  expect(fits(withChild({ kind: "dog", born: "2020-01-01T00:00:00Z" }))).toBe(true);
  expect(fits(withChild({ kind: "dog" }))).toBe(false);
});

test("a named root is written out, and stays among the definitions only if it contains itself", () => {
  const tree = standaloneSchemaOf(Tree, "response");
  expect(tree).toMatchObject({ type: "object", required: ["pet", "children"], $defs: { Tree: {}, Cat: {} } });
  expect(compile(tree)({ pet: { kind: "cat" }, children: [{}] })).toBe(false);
  expect(standaloneSchemaOf(z.object({}).meta({ id: "Empty" }), "response")).toEqual({
    type: "object",
    properties: {},
  });
});
