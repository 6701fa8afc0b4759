import { randomUUID } from "node:crypto";
import { endpoint, json } from "tapir-ts";
import { expect, test } from "vitest";
import * as z from "zod";
import * as mini from "zod/mini";
import { int, operationOf, ref, schemasOf } from "./documents.js";

const string = { type: "string" };
const date = { type: "string", format: "date-time" };
const object = (properties, required?) => ({ type: "object", properties, ...(required && { required }) });
const Name = z.string().meta({ id: "Name" });
const epoch = z.codec(z.int(), z.date(), { decode: (ms) => new Date(ms), encode: (at) => at.getTime() });

test.for<[string, any, object]>([
  [
    "a bounded string",
    z.string().min(1).max(5).regex(/^a/),
    { ...string, minLength: 1, maxLength: 5, pattern: "^a" },
  ],
  ["a pattern whose flag JSON Schema lacks", z.string().regex(/^a/i), string],
  ["a pattern that is invalid in Unicode mode", z.string().regex(new RegExp("\\_")), string],
  ["a format", z.email(), { ...string, format: "email" }],
  ["a format that only zod knows", z.string().startsWith("a"), { ...string, pattern: "^a.*" }],
  ["an integer, with the bounds past which it is refused", z.int(), int],
  ["a number that is an integer", z.number().int().min(0), { ...int, minimum: 0 }],
  ["a double", z.float64(), { type: "number", format: "double" }],
  [
    "a 32-bit integer",
    z.int32().min(0),
    { type: "integer", format: "int32", minimum: 0, maximum: 2 ** 31 - 1 },
  ],
  [
    "a bounded number",
    z.number().gt(0).max(1).multipleOf(0.5),
    { type: "number", exclusiveMinimum: 0, maximum: 1, multipleOf: 0.5 },
  ],
  ["a date", z.date().min(new Date(0)), { ...date, "x-minimum": "1970-01-01T00:00:00.000Z" }],
  ["a bigint", z.bigint().lt(10n), { ...string, pattern: "^-?[0-9]+$", "x-exclusive-maximum": "10" }],
  ["a literal", z.literal(7n), { ...string, const: "7" }],
  ["an enum", z.enum({ One: 1, Two: 2 }), { type: "integer", enum: [1, 2] }],
  ["a nullable enum", z.enum(["a", "b"]).nullable(), { type: ["string", "null"], enum: ["a", "b", null] }],
  ["a nullable component", Name.nullable(), { anyOf: [ref("Name"), { type: "null" }] }],
  ["a union with undefined", z.union([z.string(), z.undefined()]), string],
  [
    "a readonly list, which is not readOnly",
    z.array(z.string()).min(1).readonly(),
    { type: "array", items: string, minItems: 1 },
  ],
  [
    "a tuple",
    z.tuple([z.int(), z.string().optional()]),
    { type: "array", prefixItems: [int, string], minItems: 1, maxItems: 2 },
  ],
  [
    "a record",
    z.record(z.string().min(2), z.int()),
    { type: "object", propertyNames: { minLength: 2 }, additionalProperties: int },
  ],
  [
    "a loose record",
    z.looseRecord(z.string().regex(/^x-/), z.int()),
    { type: "object", patternProperties: { "^x-": int } },
  ],
  ["an object", z.object({ a: z.int(), b: z.date().optional() }), object({ a: int, b: date }, ["a"])],
  ["any JSON", z.json().describe("Any."), { description: "Any." }],
  ["a codec, by what travels", epoch, int],
  ["a schema of zod/mini", mini.string().check(mini.maxLength(3)), { ...string, maxLength: 3 }],
  [
    "words",
    z.string().meta({ title: "T", description: "D", deprecated: true, "x-a": 1, own: 2 }),
    { ...string, title: "T", description: "D", deprecated: true, "x-a": 1 },
  ],
  ["examples, as they travel", epoch.meta({ examples: [new Date(5)] }), { ...int, examples: [5] }],
  [
    "an example that is already as it travels",
    z.date().meta({ example: "2026-03-01T00:00:00Z" }),
    { ...date, examples: ["2026-03-01T00:00:00Z"] },
  ],
  [
    "a default, as it travels",
    z.date().default(new Date(0)),
    { ...date, default: "1970-01-01T00:00:00.000Z" },
  ],
  ["a default that could not be sent", z.string().min(1).default(""), { ...string, minLength: 1 }],
  ["a random default", z.string().default(randomUUID), string],
  ["a default of the current date", z.date().default(() => new Date()), date],
  ["a default of the current time", z.int().default(Date.now), int],
  ["a default of today", z.string().default(() => new Date().toISOString().slice(0, 10)), string],
  ["a default that .meta() hides", z.int().default(1).meta({ default: undefined }), int],
  ["a component with words of its own", Name.describe("Who."), { ...ref("Name"), description: "Who." }],
  [
    "a component described as in zod/mini",
    Name.check(mini.describe("Who.")),
    { ...ref("Name"), description: "Who." },
  ],
  ["a refined component", Name.refine(Boolean), ref("Name")],
  ["a component with a further check", Name.max(3), { ...string, maxLength: 3 }],
])("describes %s", ([, schema, expected]) => {
  const { request, response } = schemasOf(schema);
  expect(request).toEqual(expected);
  expect(response).toEqual(expected);
});

test.for<[string, any, boolean, boolean]>([
  ["a default", z.int().default(1), false, true],
  ["a prefault", z.int().prefault(1), false, true],
  ["an optional default", z.int().default(1).optional(), false, true],
  ["a default that breaks its own schema", z.int().min(1).default(0), false, false],
  [
    "a default with an async refinement",
    z
      .int()
      .refine(async () => true)
      .default(1),
    false,
    true,
  ],
  ["a catch", z.int().catch(1), false, true],
  ["a nullish field", z.int().nullish(), false, false],
  ["an unknown", z.unknown(), true, true],
])("%s: required in a request and in a response", ([, field, inRequest, inResponse]) => {
  const { request, response } = schemasOf(z.object({ field }));
  expect([request, response].map(({ required }) => required !== undefined)).toEqual([inRequest, inResponse]);
});

test("a strict object is closed in a request, and may grow in a response", () => {
  const { request, response } = schemasOf(z.strictObject({}));
  expect(request).toEqual({ ...object({}), additionalProperties: false });
  expect(response).toEqual(object({}));
});

test("an intersection of strict objects takes the keys of both", () => {
  const { request } = schemasOf(z.strictObject({ a: z.int() }).and(z.strictObject({ b: z.int() })));
  expect(request).toEqual({
    allOf: [object({ a: int }, ["a"]), object({ b: int }, ["b"])],
    propertyNames: { enum: ["a", "b"] },
  });
});

test("a transform is described by what comes before it, and a preprocess by what comes after", () => {
  const value = json(z.object({ a: z.string().transform(Number), b: z.preprocess(Number, z.int()) }));
  const { content } = operationOf(endpoint.post("/").in({ value })).requestBody;
  expect(content["application/json"].schema).toEqual(object({ a: string, b: int }, ["a", "b"]));
});

const NULL = { type: "object", nullable: true, enum: [null] };

test.for<[string, any, object]>([
  ["null beside a type", z.string().nullable(), { ...string, nullable: true }],
  ["null beside a component", Name.nullable(), { anyOf: [ref("Name"), NULL] }],
  ["a constant", z.literal("a"), { ...string, enum: ["a"] }],
  ["values of several types", z.literal([1, "a"]), { enum: [1, "a"] }],
  ["an exclusive bound", z.number().gt(1), { type: "number", minimum: 1, exclusiveMinimum: true }],
  [
    "a tuple",
    z.tuple([z.int(), z.string()]),
    { type: "array", items: { anyOf: [int, string] }, minItems: 2, maxItems: 2 },
  ],
  ["examples", z.string().meta({ examples: ["a", "b"] }), { ...string, example: "a" }],
  ["words beside a reference", Name.describe("Who."), { allOf: [ref("Name")], description: "Who." }],
])("3.0 has its own form for %s", ([, schema, expected]) => {
  expect(schemasOf(z.array(schema), { openapi: "3.0" }).request.items).toEqual(expected);
});
