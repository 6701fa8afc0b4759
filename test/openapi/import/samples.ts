import { inJson, ref } from "./modules.js";

// Documents that the tests both run and compile.

export const object = (properties, required: string[] = [], more = {}) => ({
  type: "object",
  properties,
  required,
  ...more,
});
const [string, integer] = [{ type: "string" }, { type: "integer" }];

/** A document whose one operation, `echo`, takes and gives this schema. */
export const echoing = (schema, schemas = {}, more = {}) => ({
  paths: {
    "/echo": {
      post: {
        operationId: "echo",
        requestBody: { ...inJson(schema), required: true },
        responses: { 200: inJson(schema) },
      },
    },
  },
  components: { schemas },
  ...more,
});

export const COMPONENTS = {
  Named: object({ name: string }, ["name"]),
  Color: { type: "string", enum: ["red", "green"] },
  Tree: object({ value: integer, children: { type: "array", items: ref("Tree"), default: [] } }, ["value"]),
  Json: {
    anyOf: [
      string,
      { type: "array", items: ref("Json") },
      { type: "object", additionalProperties: ref("Json") },
    ],
  },
  Expression: { oneOf: [ref("Sum"), ref("Number")], discriminator: { propertyName: "op" } },
  Sum: object({ op: { const: "sum" }, left: ref("Expression"), right: ref("Expression") }, ["op", "left"]),
  Number: object({ op: { const: "number" }, value: integer }, ["op", "value"]),
  Chain: object({ id: integer, next: { allOf: [ref("Chain"), { required: ["id"] }] } }),
  Pair: { type: ["array", "null"], prefixItems: [string, ref("Pair")], minItems: 1, maxItems: 2 },
  Folder: object({ size: integer }, [], { additionalProperties: { anyOf: [integer, ref("Folder")] } }),
  Animal: object({ legs: integer }, ["legs"], { oneOf: [ref("Bird"), ref("Fish")] }),
  Bird: { allOf: [ref("Animal"), object({ kind: { const: "bird" }, song: string }, ["kind"])] },
  Fish: { allOf: [ref("Animal"), object({ kind: { const: "fish" } }, ["kind"])] },
};

/** Each schema, with values that fit and values that don't. */
export const SCHEMAS: [name: string, schema: unknown, fitting: unknown[], others: unknown[]][] = [
  ["a length in code points", { type: "string", minLength: 1, maxLength: 2 }, ["a", "😀😀"], ["", "abc", 1]],
  ["a pattern", { type: "string", pattern: "^\\p{Lu}/\\d$" }, ["É/1"], ["e/1"]],
  ["a pattern with needless escapes", { type: "string", pattern: "^[\\w\\_]\\:$" }, ["a:"], ["a"]],
  [
    "a time, kept as sent",
    { type: "string", format: "date-time" },
    ["2024-01-01T10:00:00.123456+02:00"],
    ["2024"],
  ],
  [
    "a UUID of any version",
    { type: "string", format: "uuid" },
    ["00000000-0000-0000-0000-000000000001"],
    ["1"],
  ],
  ["an unknown format", { type: "string", format: "constructor" }, ["a"], [1]],
  ["an int32", { type: "integer", format: "int32" }, [2 ** 31 - 1], [2 ** 31, 0.5]],
  [
    "bounds",
    { type: "number", exclusiveMinimum: 0, maximum: 1, multipleOf: 0.25 },
    [0.25, 1],
    [0, 0.3, 1.25],
  ],
  ["an old exclusive bound", { type: "integer", minimum: 0, exclusiveMinimum: true }, [1], [0]],
  [
    "several types",
    { type: ["string", "integer", "null"], minLength: 2, minimum: 5 },
    ["ab", 5, null],
    ["a", 4, true],
  ],
  ["a mixed enum", { enum: ["a", 1, true, null] }, ["a", 1, true, null], ["b", false]],
  ["an enum of awkward words", { enum: ["__proto__", "0", "toString"] }, ["__proto__", "0"], ["a", 0]],
  ["constants with words", { oneOf: [{ const: 1, title: "One" }, { const: 2 }] }, [1, 2], [3]],
  ["a nullable enum", { type: "string", enum: ["a"], nullable: true }, ["a", null], ["b"]],
  ["a nullable $ref", { ...ref("Color"), nullable: true }, ["red", null], ["blue"]],
  ["nullable inside allOf", { allOf: [ref("Color"), { nullable: true }] }, ["red", null], ["blue"]],
  ["null as an option", { anyOf: [ref("Named"), { type: "null" }] }, [{ name: "a" }, null], [{}]],
  ["a narrowed enum", { allOf: [ref("Color")], enum: ["red"] }, ["red"], ["green"]],
  [
    "distinct items",
    { type: "array", uniqueItems: true, maxItems: 2 },
    [[1, "1"]],
    [
      [
        { a: 1, b: 2 },
        { b: 2, a: 1 },
      ],
      [1, 2, 3],
    ],
  ],
  [
    "a tuple",
    { type: "array", prefixItems: [string, integer], items: false, minItems: 1 },
    [["a"], ["a", 1]],
    [[], ["a", 1, 2]],
  ],
  [
    "an old tuple with a rest",
    { type: "array", items: [string], additionalItems: integer, maxItems: 2 },
    [["a", 1]],
    [
      ["a", "b"],
      ["a", 1, 2],
    ],
  ],
  ["any object", { type: "object" }, [{ a: [1] }], [[], null]],
  [
    "a record",
    { type: "object", additionalProperties: integer, minProperties: 1, maxProperties: 1 },
    [{ a: 1 }],
    [{}, { a: "1" }, { a: 1, b: 2 }],
  ],
  ["a record with listed keys", { type: "object", propertyNames: ref("Color") }, [{ red: 1 }], [{ blue: 1 }]],
  [
    "keys by pattern",
    { type: "object", patternProperties: { "^x-": integer } },
    [{ "x-a": 1, b: "" }],
    [{ "x-a": "" }],
  ],
  [
    "only keys by pattern",
    { type: "object", patternProperties: { "^x-": integer }, additionalProperties: false },
    [{ "x-a": 1 }],
    [{ b: 1 }],
  ],
  [
    "an open object",
    object({ a: string }, [], { additionalProperties: true }),
    [{ a: "", b: 1 }],
    [{ a: 1 }],
  ],
  ["a closed object", object({ a: string }, [], { additionalProperties: false }), [{ a: "" }], [{ b: 1 }]],
  [
    "other fields of a type",
    object({ a: string }, [], { additionalProperties: integer }),
    [{ a: "", b: 1 }],
    [{ b: "" }],
  ],
  ["a required field with no schema", object({ a: string }, ["b"]), [{ b: null }], [{ a: "" }]],
  ["a forbidden field", object({ a: false, b: true }), [{ b: 1 }], [{ a: 1 }]],
  [
    "awkward field names",
    object({ "a-b": string, 1: string, class: string, "": string }),
    [{ "a-b": "", 1: "", class: "", "": "" }],
    [{ 1: 1 }],
  ],
  [
    "allOf",
    { allOf: [ref("Named"), object({ name: { maxLength: 1 }, age: integer }, ["age"])] },
    [{ name: "a", age: 1 }],
    [{ name: "ab", age: 1 }, { name: "a" }],
  ],
  [
    "objects with no tag",
    { anyOf: [ref("Named"), object({ name: string, age: integer }, ["age"])] },
    [{ name: "a", age: 1 }, { age: 1 }],
    [{}],
  ],
  [
    "fields beside a union",
    object({ a: string, b: string }, [], { anyOf: [{ required: ["a"] }, { required: ["b"] }] }),
    [{ a: "", b: "" }, { b: "" }],
    [{}],
  ],
  [
    "a narrowed tag",
    { allOf: [ref("Expression"), { properties: { op: { const: "number" } } }] },
    [{ op: "number", value: 1 }],
    [{ op: "sum", left: { op: "number", value: 1 } }],
  ],
  [
    "a tree",
    ref("Tree"),
    [{ value: 1, children: [{ value: 2, children: [] }] }],
    [{ value: 1, children: [{}] }],
  ],
  ["a union that contains itself", ref("Json"), [{ a: ["b", { c: "d" }] }], [{ a: [1] }]],
  [
    "a tagged union that contains itself",
    ref("Expression"),
    [{ op: "sum", left: { op: "number", value: 1 } }],
    [{ op: "sum", left: { op: "sum" } }],
  ],
  [
    "a narrower copy inside itself",
    ref("Chain"),
    [{ next: { id: 1, next: { id: 2 } } }],
    [{ next: { id: 1, next: {} } }],
  ],
  ["a tuple that contains itself", ref("Pair"), [["a", ["b", null]]], [["a", [1]]]],
  ["other fields that contain the object", ref("Folder"), [{ size: 1, a: { b: 2 } }], [{ a: { b: "" } }]],
  [
    "a union of what extends it",
    ref("Animal"),
    [{ legs: 2, kind: "bird", song: "a" }],
    [{ kind: "bird" }, { legs: 0 }],
  ],
];

/** Each of these would set `globalThis.escaped`, or break the module, if it were taken for code. */
export const HOSTILE_TEXTS = [
  "*/ globalThis.escaped = 1; /*",
  '"; globalThis.escaped = 1; "',
  "'`${(globalThis.escaped = 1)}`\\",
  "a\nglobalThis.escaped = 1\r\u2028globalThis.escaped = 1\u2029//",
  "/; globalThis.escaped = 1; /",
  "@ts-expect-error",
  "__proto__",
  "constructor",
  "\u202e\ud800",
];

/** A document with one text wherever a document may have any. */
export function documentSaying(text) {
  const words = { description: text, title: text, summary: text };
  const field = { type: "string", ...words, default: text, example: text, format: text };
  const pattern = { type: "string", pattern: text.replace(/[$()*{}\\]/g, "\\$&") };
  const thing = object({ [text]: field, choice: { enum: [text, "b"] }, pattern, self: ref("Thing") }, [], {
    ...words,
    not: { const: 1 },
  });
  const examples = { [text]: { value: { choice: text } } };
  return {
    info: { ...words, version: text },
    servers: [{ url: text, variables: { [text]: { default: text } } }],
    tags: [{ name: text, ...words }],
    security: [{ [text]: [text] }, { [`${text}?`]: [] }],
    paths: {
      "/things": {
        post: {
          ...words,
          operationId: text,
          tags: [text],
          parameters: [
            { name: text, in: "query", schema: field, ...words },
            { name: text, in: "header", schema: field },
          ],
          responses: {
            200: { ...inJson(ref("Thing"), { examples }), description: text },
            [text]: {},
            400: { content: { [text]: {} } },
          },
        },
      },
      [`/${text}/{${text}}`]: { get: { responses: { 204: {} } } },
    },
    webhooks: { [text]: {} },
    components: {
      schemas: {
        Thing: thing,
        [text]: { ...thing, properties: { free: { default: { [text]: { escaped: 1 } } } } },
      },
      securitySchemes: {
        [text]: {
          type: "oauth2",
          ...words,
          flows: { implicit: { authorizationUrl: text, scopes: { [text]: text } } },
        },
      },
    },
  };
}

export const AWKWARD_NAMES =
  "Object Set Error Record Date api z class 2fa user-id user_id UserId 書籍 報告 Page[Book] Promise".split(
    " ",
  );

export const awkwardNames = {
  components: {
    schemas: Object.fromEntries(
      AWKWARD_NAMES.map((name) => [
        name,
        object({ [name]: { type: "array", uniqueItems: true } }, [], { minProperties: 1 }),
      ]),
    ),
  },
};
