import fc from "fast-check";
import * as z from "zod";

// Arbitrary zod schemas, each with its values. `sampled(jsonCases())` is the usual way in.

/** A schema, with a way to make the values that a sender may pass for it. */
export interface Case {
  /** The schema much as one would write it, for the report of a failure. */
  readonly label: string;
  readonly schema: any;
  /** Values that fit, and that arrive as `schema`'s own output for them: defaults filled in, and nothing else changed. */
  readonly valid: fc.Arbitrary<any>;
}

export interface Sample {
  readonly label: string;
  readonly schema: any;
  readonly valid: any[];
  /** Valid values with one place changed. Most no longer fit; some do. */
  readonly nearlyValid: any[];
}

const of = (label: string, schema: any, valid: fc.Arbitrary<any>): Case => ({ label, schema, valid });
const oneOf = fc.constantFrom;

const text = fc.oneof(
  fc.string(),
  fc.string({ unit: "binary", maxLength: 30 }),
  oneOf('"', "\\", "a\nb", "${x}`", "a&b=c+d%"),
);
const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0);
const dates = (min = "0000-01-01") =>
  fc.date({ min: new Date(min), max: new Date("9999-12-31T23:59:59.999Z"), noInvalidDate: true });
const LETTERS = "abcdefghijkl".split("");

const SCALARS = [
  of("string", z.string(), text),
  of("string.min(2).max(3)", z.string().min(2).max(3), oneOf("ab", "abc", "😀😀😀")),
  of("string.length(2)", z.string().length(2), oneOf("ab", "😀a")),
  of("string.trim.min(1)", z.string().trim().min(1), oneOf("a", "a b")),
  of("string.regex", z.string().regex(/^a+$/g), oneOf("a", "aaa")),
  of("string.startsWith", z.string().startsWith("a"), oneOf("a", "ab")),
  of(
    "string.refine",
    z.string().refine((value) => value.includes("a")),
    oneOf("a", "ba"),
  ),
  of("email", z.email(), oneOf("a@example.com")),
  of("uuid", z.uuid(), fc.uuid()),
  of("url", z.url(), oneOf("https://example.com/a?b")),
  of("iso.date", z.iso.date(), oneOf("2024-02-29")),
  of("template", z.templateLiteral(["v", z.int()]), oneOf("v1", "v-20")),
  of("number", z.number(), finite),
  of("number.positive.lt(1)", z.number().positive().lt(1), oneOf(0.5, 1e-7)),
  of("number.multipleOf(0.1)", z.number().multipleOf(0.1), oneOf(0.3, 2)),
  of("coerce.number", z.coerce.number(), finite),
  of("int", z.int(), fc.maxSafeInteger()),
  of("int.min(-1).max(100)", z.int().min(-1).max(100), fc.integer({ min: -1, max: 100 })),
  of("uint32", z.uint32(), fc.nat()),
  of("boolean", z.boolean(), fc.boolean()),
  of("bigint", z.bigint(), fc.bigInt()),
  of("int64.positive", z.int64().positive(), oneOf(1n, 2n ** 63n - 1n)),
  of("date", z.date(), dates()),
  of("date.min", z.date().min(new Date("2000-01-01")), dates("2000-01-01")),
  of("enum", z.enum(["a", '"b"\n']), oneOf("a", '"b"\n')),
  of("long enum", z.enum(LETTERS), oneOf(...LETTERS)),
  of("numeric enum", z.enum({ One: 1, Two: 2 }), oneOf(1, 2)),
  of("literal", z.literal("a"), oneOf("a")),
  of("literals", z.literal([true, 7, 8n, "x"]), oneOf<any>(true, 7, 8n, "x")),
];

const JSON_ONLY = [
  of("null", z.null(), oneOf(null)),
  of("unknown", z.unknown(), oneOf<any>(null, 1, "a", [1, { a: [] }], { b: {} })),
  of("json", z.json(), oneOf<any>(null, 1, "a", [1, { a: [] }], { b: {} })),
  of(
    "string of any units",
    z.string(),
    oneOf("\ud800", "a\udfff", "\u0000\u2028", "a long text with a lone \udc00"),
  ),
];

/** Cases whose wire form zod's own parse doesn't take: the sender's value is the decoded one. */
const CODECS = [
  of(
    "codec",
    z.codec(z.int(), z.date(), { decode: (ms) => new Date(ms), encode: (date) => date.getTime() }),
    dates(),
  ),
  of("stringbool", z.stringbool(), fc.boolean()),
];

const optional = ({ label, schema, valid }: Case, exact = false) =>
  of(
    `${label}.${exact ? "exactOptional" : "optional"}`,
    exact ? schema.exactOptional() : schema.optional(),
    fc.option(valid, { nil: undefined }),
  );
const nullable = ({ label, schema, valid }: Case) =>
  of(`${label}.nullable`, schema.nullable(), fc.option(valid));
const list = ({ label, schema, valid }: Case, minLength = 0) =>
  of(
    `array(${label}).min(${minLength})`,
    minLength ? z.array(schema).min(minLength).max(3) : z.array(schema),
    fc.array(valid, { minLength, maxLength: 3 }),
  );

function defaulted({ label, schema, valid }: Case): Case {
  const [fallback] = fc.sample(valid, { seed: 1, numRuns: 1 });
  return of(
    `${label}.default`,
    schema.default(() => structuredClone(fallback)),
    fc.option(valid, { nil: undefined }),
  );
}

/** Leaves out the keys whose value is undefined. */
function recordOf(fields: [string, Case][]): fc.Arbitrary<any> {
  const values = fc.tuple(...fields.map(([, field]) => field.valid));
  return values.map((given) =>
    Object.fromEntries(
      fields.map(([key], at) => [key, given[at]]).filter(([, value]) => value !== undefined),
    ),
  );
}

const OBJECTS = { object: z.object, strictObject: z.strictObject, looseObject: z.looseObject };

function object(fields: [string, Case][], kind: keyof typeof OBJECTS = "object"): Case {
  const shape = Object.fromEntries(fields.map(([key, field]) => [key, field.schema]));
  const label = fields.map(([key, field]) => `${JSON.stringify(key)}: ${field.label}`).join(", ");
  return of(`${kind}({${label}})`, OBJECTS[kind](shape), recordOf(fields));
}

const tag = (name: string): [string, Case] => ["kind", of(`literal(${name})`, z.literal(name), oneOf(name))];

function union(options: Case[], by?: string): Case {
  const schemas: any = options.map(({ schema }) => schema);
  const label = `${by ? "discriminatedUnion" : "union"}(${options.map((option) => option.label).join(" | ")})`;
  return of(
    label,
    by ? z.discriminatedUnion(by, schemas) : z.union(schemas),
    fc.oneof(...options.map(({ valid }) => valid)),
  );
}

function tree(leaf: Case, lazy: boolean): Case {
  const schema: any = lazy
    ? z.lazy(() => z.object({ leaf: leaf.schema, children: z.array(schema) }))
    : z.object({
        leaf: leaf.schema,
        get children() {
          return z.array(schema);
        },
      });
  const level = (children: fc.Arbitrary<any[]>) =>
    recordOf([
      ["leaf", leaf],
      ["children", of("", undefined, children)],
    ]);
  return of(`tree(${leaf.label})`, schema, level(fc.array(level(fc.constant([])), { maxLength: 2 })));
}

function record({ label, schema, valid }: Case, kind: number): Case {
  const keyed = (...keys: string[]) =>
    fc.dictionary(oneOf(...keys), valid, { noNullPrototype: true, maxKeys: 3 });
  const both = fc.record({ b: valid, 1: valid }, { noNullPrototype: true });
  return [
    of(`record(string, ${label})`, z.record(z.string(), schema), keyed("a", "2", '"', "")),
    of(`record(string.min(2), ${label})`, z.record(z.string().min(2), schema), keyed("ab", "12")),
    of(`record(int, ${label})`, z.record(z.int(), schema), keyed("1", "20")),
    of(`record(enum, ${label})`, z.record(z.enum(["b", "1"]), schema), both),
    of(`partialRecord(enum, ${label})`, z.partialRecord(z.enum(["b", "1"]), schema), keyed("b", "1")),
    of(`object({}).catchall(${label})`, z.object({}).catchall(schema), keyed("a", "2")),
  ][kind]!;
}

const tuple = (first: Case, other: Case, rest: boolean) =>
  of(
    `tuple(${first.label}, ${rest ? "..." : ""}${other.label})`,
    rest ? z.tuple([first.schema], other.schema) : z.tuple([first.schema, other.schema]),
    fc
      .tuple(first.valid, fc.array(other.valid, { minLength: rest ? 0 : 1, maxLength: rest ? 2 : 1 }))
      .map(([head, tail]) => [head, ...tail]),
  );

const intersection = (left: Case, right: Case) => {
  const fields: [string, Case][] = [
    ["left", left],
    ["right", right],
  ];
  const [a, b] = fields.map((field) => object([field])) as [Case, Case];
  return of(`${a.label}.and(${b.label})`, a.schema.and(b.schema), recordOf(fields));
};

/** Both sides read the field `shared`, and neither takes a key that the other doesn't declare. */
function overlap(shared: Case, other: Case): Case {
  const fields: [string, Case][] = [
    ["shared", shared],
    ["other", other],
  ];
  const [a, b] = [object(fields.slice(0, 1), "strictObject"), object(fields, "strictObject")];
  return of(`${a.label}.and(${b.label})`, a.schema.and(b.schema), recordOf(fields));
}

const shortTuple = (first: Case, last: Case) =>
  of(
    `tuple(${first.label}, ${last.label}.optional)`,
    z.tuple([first.schema, last.schema.optional()]),
    fc.oneof(fc.tuple(first.valid), fc.tuple(first.valid, last.valid)),
  );

const KEYS = oneOf("a", "b", "c", "7", 'quo"te\\', "`${x}`\n", "a/b~");
const fieldsOf = (field: fc.Arbitrary<Case>, keys: fc.Arbitrary<string> = KEYS) =>
  fc.uniqueArray(fc.tuple(keys, field), { selector: ([key]) => key, maxLength: 4 });

export interface CaseOptions {
  /** Whether to include `z.codec`s. Without them, `schema.parse` takes what a sender passes. True by default. */
  readonly codecs?: boolean;
}

const scalars = ({ codecs = true }: CaseOptions, more: Case[] = []) =>
  oneOf(...SCALARS, ...more, ...(codecs ? CODECS : []));

/** Sound schemas for a JSON body, nested up to `depth` containers. */
export function jsonCases(options: CaseOptions = {}, depth = 3): fc.Arbitrary<Case> {
  const leaf = scalars(options, JSON_ONLY);
  if (depth === 0) return leaf;
  const inner = jsonCases(options, depth - 1);
  const field = fc.oneof(
    { weight: 4, arbitrary: inner },
    fc.tuple(inner, fc.boolean()).map(([base, exact]) => optional(base, exact)),
    inner.map((base) => optional(nullable(base))),
    leaf.map(defaulted),
    leaf.map((base) => optional(defaulted(base))),
    inner.map((base) =>
      of(`${base.label}.optional.nonoptional`, base.schema.optional().nonoptional(), base.valid),
    ),
  );
  const objects = fc
    .tuple(fieldsOf(field), oneOf("object", "object", "strictObject", "looseObject"))
    .map(([fields, kind]) => object(fields, kind));
  const variants = fc
    .tuple(fieldsOf(field), fieldsOf(field))
    .map(([a, b]) => [object([...a, tag("a")]), object([tag("b"), ...b])]);
  return fc.oneof(
    { weight: 5, arbitrary: leaf },
    { weight: 5, arbitrary: objects },
    { weight: 2, arbitrary: fc.tuple(inner, fc.nat(1)).map(([item, min]) => list(item, min)) },
    { weight: 2, arbitrary: fc.tuple(inner, fc.nat(5)).map(([value, kind]) => record(value, kind)) },
    inner.map(nullable),
    inner.map(({ label, schema, valid }) =>
      of(`array(${label}).readonly`, z.array(schema).readonly(), fc.array(valid, { maxLength: 2 })),
    ),
    objects.map(({ label, schema, valid }) =>
      of(
        `${label}.refine`,
        schema.refine((value) => value.a !== null || value.b !== 1.5),
        valid.filter((value) => value.b !== 1.5),
      ),
    ),
    fc.tuple(inner, inner, fc.boolean()).map(([first, other, rest]) => tuple(first, other, rest)),
    fc
      .tuple(oneOf(...SCALARS), inner, objects)
      .map(([scalar, item, keyed]) => union([list(item), keyed, scalar])),
    fc.tuple(variants, oneOf("kind", undefined)).map(([both, by]) => union(both, by)),
    fc.tuple(field, fc.boolean()).map(([leaf, lazy]) => tree(leaf, lazy)),
    fc.tuple(inner, inner, oneOf(intersection, overlap, shortTuple)).map(([a, b, combine]) => combine(a, b)),
  );
}

/** Sound schemas for a query parameter or a form's field. `undefined` is a valid value of some. */
export function textCases(options: CaseOptions = {}): fc.Arbitrary<Case> {
  const scalar = scalars(options);
  return fc.oneof(
    { weight: 3, arbitrary: scalar },
    scalar.map((base) => optional(base)),
    scalar.map(nullable),
    scalar.map(defaulted),
    fc.tuple(scalar, fc.nat(1)).map(([item, min]) => list(item, min)),
    scalar.map((item) => optional(list(item, 1))),
    scalar.map((item) => defaulted(list(item, 1))),
    fc.tuple(scalar, scalar, fc.boolean()).map(([first, other, rest]) => tuple(first, other, rest)),
    fc.constant(
      union([of("int", z.int(), fc.integer()), of("literal(all)", z.literal("all"), oneOf("all"))]),
    ),
  );
}

/** Sound schemas for a form: an object of text fields. */
export const formCases = (options: CaseOptions = {}): fc.Arbitrary<Case> =>
  fieldsOf(textCases(options)).map((fields) => object(fields));

// Made anew for each use, since a readonly schema freezes what it is given.
const STRAYS = fc
  .nat(29)
  .map(
    (at) =>
      [
        undefined,
        null,
        true,
        0,
        -0,
        -1,
        1,
        1.5,
        101,
        2 ** 53,
        Number.NaN,
        Number.POSITIVE_INFINITY,
        0n,
        -1n,
        "",
        "a",
        " a ",
        "😀",
        "abcd",
        "1",
        "0x10",
        "TRUE",
        "2026-02-30",
        "2026-03-01",
        new Date(0),
        new Date(Number.NaN),
        new Date("+010000-01-02"),
        [],
        [undefined],
        {},
      ][at],
  );

/** Copies of a value with one place changed: an item or field replaced, removed or added. */
export function nearly(value: any): fc.Arbitrary<any> {
  if (typeof value !== "object" || value === null || value instanceof Date) return STRAYS;
  const entries = Object.entries(value);
  const rebuild = (changed: [string, unknown][]) =>
    Array.isArray(value) ? changed.map(([, item]) => item) : Object.fromEntries(changed);
  const added = fc
    .tuple(oneOf("extra", "3", "a", "__proto__"), STRAYS)
    .map((entry) => rebuild([...entries, entry]));
  if (entries.length === 0) return fc.oneof(STRAYS, added);
  const place = fc.nat(entries.length - 1);
  const replaced = place.chain((at) =>
    nearly(entries[at]![1]).map((inner) => rebuild(entries.with(at, [entries[at]![0], inner]))),
  );
  return fc.oneof(
    { weight: 6, arbitrary: replaced },
    STRAYS,
    added,
    place.map((at) => rebuild(entries.toSpliced(at, 1))),
  );
}

/** Each case with some of its values. A failure prints the label in place of the schema. */
export function sampled(cases: fc.Arbitrary<Case>, count = 4): fc.Arbitrary<Sample> {
  return cases.chain(({ label, schema, valid }) => {
    const some = (values: fc.Arbitrary<any>, length: number) =>
      fc.array(values, { minLength: length, maxLength: length });
    return fc.tuple(some(valid, count), some(valid.chain(nearly), count * 3)).map(([good, near]) => ({
      label,
      schema,
      valid: good,
      nearlyValid: near,
      [fc.toStringMethod]: () => fc.stringify({ label, valid: good, nearlyValid: near }),
    }));
  });
}
