import { describe, expect, test } from "vitest";
import { breaks, document, giving, json, lines, object, ref, taking } from "./documents.js";

const string = { type: "string" };
const integer = { type: "integer" };
const closed = { additionalProperties: false };
const list = (items, more = {}) => ({ type: "array", items, ...more });
const variant = (kind, more = {}) => object({ kind: { const: kind }, ...more }, ["kind"]);
const body = "the request body";

describe.for<[string, unknown, unknown]>([
  [`${body} changed its type from number to integer`, { type: "number" }, integer],
  [`${body} changed its type from anything to string`, {}, string],
  [`${body} changed its type from string to nothing`, string, false],
  [`${body} changed its type from string or integer to string`, { anyOf: [string, integer] }, string],
  [`${body} no longer allows null`, { type: ["string", "null"] }, string],
  [`${body} no longer allows "b"`, { enum: ["a", "b"] }, { enum: ["a"] }],
  [`${body} no longer allows false`, { type: "boolean" }, { const: true }],
  [`${body} no longer allows 2`, { oneOf: [{ const: 1 }, { const: 2 }] }, { const: 1 }],
  [`${body} is now limited to "a", "b"`, string, { ...string, enum: ["a", "b"] }],
  [`${body} changed its maximum from 100 to 50`, { ...integer, maximum: 100 }, { ...integer, maximum: 50 }],
  [
    `${body} changed its minimum from 0 to 0 (exclusive)`,
    { type: "number", minimum: 0 },
    { type: "number", exclusiveMinimum: 0 },
  ],
  [`${body} now has the minimum length 1`, string, { ...string, minLength: 1 }],
  [`${body} now has the maximum length 5`, string, { allOf: [string, { maxLength: 5 }] }],
  [`${body} now has the maximum number of items 3`, list(string), list(string, { maxItems: 3 })],
  [
    `${body} now has the maximum number of fields 3`,
    { type: "object" },
    { type: "object", maxProperties: 3 },
  ],
  [`${body} now needs unique items`, list(string), list(string, { uniqueItems: true })],
  [
    `${body} changed its step from 0.1 to 0.3`,
    { type: "number", multipleOf: 0.1 },
    { type: "number", multipleOf: 0.3 },
  ],
  [`${body} now has the pattern /^a/`, string, { ...string, pattern: "^a" }],
  [`${body} now has the format uuid`, string, { ...string, format: "uuid" }],
  [
    `${body} changed its format from int64 to int32`,
    { ...integer, format: "int64" },
    { ...integer, format: "int32" },
  ],
  [`each item of ${body} no longer allows null`, list({ type: ["string", "null"] }), list(string)],
  [
    `[1] in ${body} changed its type from number to integer`,
    { type: "array", prefixItems: [string, { type: "number" }] },
    { type: "array", prefixItems: [string, integer] },
  ],
  [`a in ${body} is now required`, object({ a: string }), object({ a: string }, ["a"])],
  [
    `a[].b in ${body} is now required`,
    object({ a: list(object({ b: string })) }),
    object({ a: list(object({ b: string }, ["b"])) }),
  ],
  [
    `* in ${body} changed its type from anything to string`,
    { type: "object" },
    { type: "object", additionalProperties: string },
  ],
  [
    `{key} in ${body} now has the maximum length 2`,
    { type: "object" },
    { type: "object", propertyNames: { maxLength: 2 } },
  ],
  [
    `${body} no longer allows the variant with kind="dog"`,
    { oneOf: [variant("cat"), variant("dog")] },
    variant("cat"),
  ],
  [
    `(kind="dog").age in ${body} now has the minimum 0`,
    { oneOf: [variant("cat"), variant("dog", { age: integer })] },
    { oneOf: [variant("dog", { age: { ...integer, minimum: 0 } }), variant("cat")] },
  ],
])("narrowing: %s", ([message, wide, narrow]) => {
  test("breaks a request", () => {
    expect(lines(taking(wide), taking(narrow))).toEqual([`! ${message}`]);
  });

  test("is harmless in a response", () => {
    expect(lines(giving(wide), giving(narrow))).toEqual([message.replace(body, "the 200 response")]);
  });

  test("undone, breaks a response and not a request", () => {
    expect([breaks(giving(narrow), giving(wide)), breaks(taking(narrow), taking(wide))]).toEqual([
      true,
      false,
    ]);
  });
});

const none = object({});
const optional = object({ a: string });
const required = object({ a: string }, ["a"]);
const oneWay = (keyword) => object({ a: { ...string, [keyword]: true } }, ["a"]);

test.for<[string, unknown, unknown, boolean, boolean]>([
  ["a new optional field", none, optional, false, false],
  [
    "a new optional field of a closed object",
    { ...none, ...closed },
    { ...optional, ...closed },
    false,
    false,
  ],
  ["a new required field", none, required, true, false],
  [
    "a new required field of a closed object",
    { ...none, ...closed },
    { ...required, ...closed },
    true,
    false,
  ],
  ["a new field with an XML name", none, object({ a: { ...string, xml: { name: "A" } } }), false, false],
  ["a new field of a free-form object", { type: "object" }, optional, true, false],
  [
    "a new field unlike a map's values",
    { ...none, additionalProperties: integer },
    { ...optional, additionalProperties: integer },
    true,
    true,
  ],
  ["an optional field removed", optional, none, false, false],
  [
    "an optional field removed from a closed object",
    { ...optional, ...closed },
    { ...none, ...closed },
    true,
    false,
  ],
  [
    "an optional field removed under unevaluatedProperties",
    { allOf: [optional], unevaluatedProperties: false },
    { allOf: [none], unevaluatedProperties: false },
    true,
    false,
  ],
  ["a required field removed", required, none, false, true],
  ["an object closed", optional, { ...optional, ...closed }, true, false],
  ["an object opened", { ...optional, ...closed }, optional, false, false],
  ["a new required field that is read-only", none, oneWay("readOnly"), false, false],
  ["a field made write-only", required, oneWay("writeOnly"), false, true],
  ["another default", { ...integer, default: 1 }, { ...integer, default: 2 }, false, false],
  ["another type", string, integer, true, true],
  [
    "a new optional field in one branch of a oneOf",
    { oneOf: [required, object({ b: string }, ["b"])] },
    { oneOf: [object({ a: string, c: string }, ["a"]), object({ b: string }, ["b"])] },
    false,
    false,
  ],
])("%s: whether it breaks a request, and a response", ([, before, after, request, response]) => {
  expect([breaks(taking(before), taking(after)), breaks(giving(before), giving(after))]).toEqual([
    request,
    response,
  ]);
});

test.for<[string, unknown, unknown]>([
  ["nullable", { ...string, nullable: true }, { type: ["string", "null"] }],
  ["nullable as a union", { ...string, nullable: true }, { anyOf: [string, { type: "null" }] }],
  ["a nullable reference", { nullable: true, allOf: [ref("A")] }, { oneOf: [ref("A"), { type: "null" }] }],
  ["a nullable enum", { ...string, nullable: true, enum: ["a", null] }, { enum: [null, "a"] }],
  ["null alone", { ...string, nullable: true, enum: [null] }, { type: "null" }],
  [
    "an exclusive bound",
    { type: "number", minimum: 1, exclusiveMinimum: true },
    { type: "number", exclusiveMinimum: 1 },
  ],
  [
    "an integer's bound",
    { ...integer, maximum: 9, exclusiveMaximum: false },
    { ...integer, exclusiveMaximum: 10 },
  ],
  ["one value", { ...string, enum: ["a"] }, { const: "a" }],
  ["a file", { ...string, format: "binary" }, { contentMediaType: "image/png" }],
  [
    "a file that is a string",
    { ...string, format: "binary" },
    { ...string, contentMediaType: "application/octet-stream" },
  ],
  ["base64", { ...string, format: "byte" }, { ...string, contentEncoding: "base64" }],
  [
    "a map",
    { type: "object", additionalProperties: string },
    { type: "object", propertyNames: string, additionalProperties: string },
  ],
  [
    "allOf and its sum",
    { allOf: [ref("A"), object({ b: integer })] },
    object({ a: string, b: integer }, ["a"]),
  ],
  ["a union in another order", { anyOf: [string, ref("A")] }, { anyOf: [ref("A"), string] }],
  [
    "words for people",
    { ...string, description: "Old", example: "a" },
    { ...string, title: "New", examples: ["b"] },
  ],
])("%s is the same in 3.0 and 3.1", ([, old, recent]) => {
  for (const wrap of [taking, giving]) {
    const [v30, v31] = [wrap(old, { A: required }, "3.0.3"), wrap(recent, { A: required })];
    expect([...lines(v30, v31), ...lines(v31, v30)]).toEqual([]);
  }
});

test.for<[string, unknown, unknown]>([
  [
    "changed its pattern from /^a/ to /^a|b/, which can't be judged: patterns are compared only as text",
    { ...string, pattern: "^a" },
    { ...string, pattern: "^a|b" },
  ],
  [
    `changed in "pattern", which can't be judged`,
    { ...string, pattern: "(?P<a>a)" },
    { ...string, pattern: "(?P<a>b)" },
  ],
  [`changed in "if", which can't be judged`, { if: required, else: none }, { if: required, else: optional }],
  [
    `changed in "patternProperties", which can't be judged`,
    { patternProperties: { a: string } },
    { patternProperties: { a: integer } },
  ],
  [
    `changed in "contains", which can't be judged`,
    { contains: string },
    { contains: string, minContains: 2 },
  ],
  [`changed in a "not"`, { not: { const: "a" } }, { not: { const: "b" } }],
  [
    `a "oneOf" whose branches may overlap`,
    { oneOf: [string, integer] },
    { oneOf: [string, integer, { ...string, maxLength: 3 }] },
  ],
])("what can't be judged is breaking: %s", ([reason, before, after]) => {
  const found = lines(taking(before), taking(after));
  expect(found.filter((line) => line.startsWith("!"))).toEqual([expect.stringContaining(reason)]);
  expect(lines(taking(after), taking(structuredClone(after)))).toEqual([]);
});

test("fields that change alike are each reported", () => {
  const pair = (schema) =>
    giving(object({ a: schema, b: list(schema), c: ref("C"), d: ref("C") }), { C: schema });
  expect(lines(pair(string), pair({ type: ["string", "null"] })).sort()).toEqual(
    ["a", "b[]", "c", "d"].map((place) => `! ${place} in the 200 response now allows null`),
  );
});

describe("components", () => {
  const tree = (name, leaf) => ({ [name]: object({ leaf, children: list(ref(name)) }) });

  test("a renamed recursive component is no change", () => {
    expect(lines(giving(ref("A"), tree("A", string)), giving(ref("B"), tree("B", string)))).toEqual([]);
  });

  test("a change in a recursive component is told once", () => {
    expect(lines(giving(ref("A"), tree("A", string)), giving(ref("A"), tree("A", integer)))).toEqual([
      "! leaf in the 200 response changed its type from string to integer",
    ]);
  });

  test("a change in a cycle is found from each way in", () => {
    const cycle = (leaf) =>
      document(
        {
          "/a": { get: { responses: { 200: json(ref("A")) } } },
          "/b": { get: { responses: { 200: json(ref("B")) } } },
        },
        {
          schemas: {
            A: object({ b: ref("B"), leaf }),
            B: object({ a: { anyOf: [ref("A"), { type: "null" }] } }),
          },
        },
      );
    expect(lines(cycle(string), cycle(integer))).toEqual([
      "! leaf in the 200 response changed its type from string to integer",
      "! a.leaf in the 200 response changed its type from string to integer",
    ]);
  });

  test("a chain deeper than the stack is followed, and its path shortened", () => {
    const chain = (end) => {
      const links = Array.from({ length: 3000 }, (_, i) => [`S${i}`, object({ n: ref(`S${i + 1}`) })]);
      return giving(ref("S0"), { ...Object.fromEntries(links), S3000: end });
    };
    expect(lines(chain(string), chain(integer))).toEqual([
      "! n.n.n.n.n.….n.n.n.n.n.n in the 200 response changed its type from string to integer",
    ]);
  });

  test("a component that 2^40 paths lead to is compared once", () => {
    const ladder = (end) => {
      const rungs = Array.from({ length: 40 }, (_, i) => [
        `S${i}`,
        object({ l: ref(`S${i + 1}`), r: ref(`S${i + 1}`) }),
      ]);
      return giving(ref("S0"), { ...Object.fromEntries(rungs), S40: end });
    };
    const places = lines(ladder(string), ladder(integer)).map((line) => line.split(" ")[1]);
    expect(places).toEqual(["l.l.l.l.l.….l.l.l.l.l.l", "l.l.l.l.l.….l.l.l.l.l.r"]);
  });

  test("unions that would multiply to 2^30 are compared as they stand", () => {
    const product = (last) => ({
      allOf: Array.from({ length: 30 }, (_, i) => ({
        anyOf: [object({ [`a${i}`]: string }), object({ [`b${i}`]: i === 29 ? last : string })],
      })),
    });
    expect(lines(taking(product(string)), taking(product(string)))).toEqual([]);
    expect(breaks(taking(product(string)), taking(product(integer)))).toBe(true);
  });

  test("keywords beside a $ref count in 3.1 only", () => {
    const short = (version) => taking({ ...ref("A"), maxLength: 1 }, { A: string }, version);
    expect([breaks(taking(string), short("3.1.0")), breaks(taking(string), short("3.0.3"))]).toEqual([
      true,
      false,
    ]);
  });

  describe("with a discriminator that the variants don't spell out", () => {
    const pets = (mapping: Record<string, string>, lives: unknown = integer) => {
      const [cat, dog] = Object.values(mapping);
      return giving(ref("Pet"), {
        Pet: {
          ...object({ kind: string }, ["kind"]),
          oneOf: [ref(cat), ref(dog)],
          discriminator: { propertyName: "kind", mapping },
        },
        [cat!]: { allOf: [ref("Pet"), object({ lives })] },
        [dog!]: { allOf: [ref("Pet"), object({ bark: string })] },
      });
    };
    const before = pets({ cat: "Cat", dog: "Dog" });

    test("a renamed variant is no change", () => {
      expect(lines(before, pets({ cat: "Feline", dog: "Canine" }))).toEqual([]);
    });

    test("a renamed value breaks", () => {
      expect(lines(before, pets({ cat: "Cat", hound: "Dog" }))).toEqual([
        '! the 200 response now allows the variant with kind="hound"',
        'the 200 response no longer allows the variant with kind="dog"',
      ]);
    });

    test("a change names its variant", () => {
      expect(lines(before, pets({ cat: "Cat", dog: "Dog" }, string))).toEqual([
        '! (kind="cat").lives in the 200 response changed its type from integer to string',
      ]);
    });
  });
});
