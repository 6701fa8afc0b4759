import fc from "fast-check";
import * as z from "zod";
import { type Case, jsonCases, textCases } from "../../support/schemas.js";

// Arbitrary schemas with users' functions in them, at any depth.

/** What the functions of these schemas have been called with, in order. A test empties it. */
export const calls: string[] = [];

/** Set `call` to make the calls of that name return a promise, as a cache does on a miss. */
export const waiting: { call?: string | undefined } = {};

const logged =
  (name: string, run: (...given: any[]) => any) =>
  (value: any, context?: any): any => {
    calls.push(`${name}(${fc.stringify(value)})`);
    const waits = calls.at(-1) === waiting.call;
    return waits ? Promise.resolve().then(() => run(value, context)) : run(value, context);
  };

/** True of some of the strays that `nearly` puts in, and of no valid value. */
const isOdd = (value: unknown) => /"abcd"|"0x10"|"TRUE"/.test(fc.stringify(value));

class Box {
  readonly inside: unknown;

  constructor(inside: unknown) {
    this.inside = inside;
  }
}

const complain = (value, context) => isOdd(value) && context.addIssue({ message: "odd", path: ["here"] });
const push = (value, { issues }) =>
  isOdd(value) && issues.push({ code: "custom", message: "odd", input: value });
const refined = (schema) =>
  schema.refine(
    logged("refine", (value) => !isOdd(value)),
    "odd",
  );
const boxed = (schema, out, box, unbox) =>
  z.codec(schema, out, {
    decode: logged("decode", (value, context) => (push(value, context), box(value))),
    encode: logged("encode", (value, context) => (push(value, context), unbox(value))),
  });

/** Each makes a schema of another, and says what a sender then passes if that changes. */
const WRAPPERS: Record<string, [wrap: (schema: any) => any, valueOf?: (value: any) => any]> = {
  refine: [refined],
  "refine twice": [(schema) => refined(refined(schema))],
  "refine when": [
    (schema) =>
      schema.refine(
        logged("when", (value) => !isOdd(value)),
        { when: ({ value }) => value !== 1 },
      ),
  ],
  superRefine: [
    (schema) => schema.superRefine(logged("superRefine", (value, context) => complain(value, context))),
  ],
  overwrite: [(schema) => schema.overwrite((value) => value)],
  transform: [
    (schema) =>
      schema.transform(logged("transform", (value, context) => (complain(value, context), [value]))),
  ],
  "transform.pipe": [
    (schema) =>
      schema.transform(logged("length", (value) => fc.stringify(value).length)).pipe(z.int().min(1)),
  ],
  preprocess: [
    (schema) =>
      z.preprocess(
        logged("preprocess", (value) => value),
        schema,
      ),
  ],
  "transform with no context": [
    (schema) => schema.transform((value) => logged("bare", () => ({ value }))(value)),
  ],
  pipe: [(schema) => schema.pipe(refined(z.any()))],
  "codec to a class": [
    (schema) =>
      boxed(
        schema,
        z.instanceof(Box),
        (value) => new Box(value),
        (box) => box.inside,
      ),
    (value) => new Box(value),
  ],
  "codec to an object": [
    (schema) =>
      boxed(
        schema,
        z.object({ inside: z.any() }),
        (inside) => ({ inside }),
        (box) => box.inside,
      ),
    (inside) => ({ inside }),
  ],
  "codec to a refined object": [
    (schema) =>
      boxed(
        schema,
        refined(z.object({ inside: z.any() })),
        (inside) => ({ inside }),
        (box) => box.inside,
      ),
    (inside) => ({ inside }),
  ],
  catch: [(schema) => schema.catch("caught")],
  lazy: [(schema) => z.lazy(() => schema)],
  nullable: [(schema) => schema.nullable()],
};

function wrapped({ label, schema, valid }: Case, name: string): Case {
  const [wrap, valueOf = (value) => value] = WRAPPERS[name]!;
  return { label: `${label}.[${name}]`, schema: wrap(schema), valid: valid.map(valueOf) };
}

const wrapping = (cases: fc.Arbitrary<Case>, names = Object.keys(WRAPPERS)) =>
  fc.tuple(cases, fc.constantFrom(...names)).map(([base, name]) => wrapped(base, name));

function omissible({ label, schema, valid }: Case, kind: "optional" | "default" | "prefault"): Case {
  const [value] = fc.sample(valid, { seed: 1, numRuns: 1 });
  return {
    label: `${label}.${kind}`,
    schema: kind === "optional" ? schema.optional() : schema[kind](() => value),
    valid: fc.option(valid, { nil: undefined }),
  };
}

const withoutUndefined = (object) =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined));

const objectOf = (a: Case, b: Case, tag = "t"): Case => ({
  label: `object({tag: ${tag}, a: ${a.label}, b: ${b.label}})`,
  schema: z.object({ a: a.schema, tag: z.literal(tag), b: b.schema }),
  valid: fc.record({ a: a.valid, tag: fc.constant(tag), b: b.valid }).map(withoutUndefined),
});

const CONTAINERS: Record<string, (a: Case, b: Case) => Omit<Case, "label">> = {
  array: (a) => ({ schema: z.array(a.schema), valid: fc.array(a.valid, { maxLength: 3 }) }),
  "long array": (a) => ({ schema: z.array(a.schema), valid: a.valid.map((item) => Array(12).fill(item)) }),
  record: (a) => ({
    schema: z.record(z.string(), a.schema),
    valid: fc.record({ x: a.valid, y: a.valid }).map(withoutUndefined),
  }),
  tuple: (a, b) => ({ schema: z.tuple([a.schema, b.schema]), valid: fc.tuple(a.valid, b.valid) }),
  catchall: (a, b) => ({
    schema: z.object({ a: a.schema }).catchall(b.schema),
    valid: fc.record({ a: a.valid, other: b.valid }).map(withoutUndefined),
  }),
  and: (a, b) => ({
    schema: z.object({ a: a.schema }).and(z.object({ b: b.schema })),
    valid: fc.record({ a: a.valid, b: b.valid }).map(withoutUndefined),
  }),
  ...Object.fromEntries(
    Object.entries({
      union: z.union,
      xor: z.xor,
      tagged: (options) => z.discriminatedUnion("tag", options),
    }).map(([name, union]) => [
      name,
      (a: Case, b: Case) => {
        const options = [objectOf(a, b, "t"), objectOf(b, a, "u")];
        return {
          schema: union(options.map(({ schema }) => schema)),
          valid: fc.oneof(...options.map(({ valid }) => valid)),
        };
      },
    ]),
  ),
};

export function domainCases(depth = 2): fc.Arbitrary<Case> {
  const plain = jsonCases({}, depth === 0 ? 0 : 1);
  if (depth === 0) return fc.oneof(plain, wrapping(plain), wrapping(wrapping(plain)));
  const inner = domainCases(depth - 1);
  const left = fc
    .tuple(inner, fc.constantFrom("optional", "default", "prefault"))
    .map(([base, kind]) => omissible(base, kind));
  const field = fc.oneof(inner, left, wrapping(left));
  const containers = fc.oneof(
    fc.tuple(field, field).map(([a, b]) => objectOf(a, b)),
    fc
      .tuple(inner, inner, fc.constantFrom("array", "long array", ...Object.keys(CONTAINERS)))
      .map(([a, b, name]) => ({ label: `${name}(${a.label}, ${b.label})`, ...CONTAINERS[name]!(a, b) })),
  );
  return fc.oneof(containers, wrapping(containers), wrapping(plain));
}

export const domainTextCases = (): fc.Arbitrary<Case> => wrapping(textCases());
