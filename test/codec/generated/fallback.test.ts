import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { afterEach, expect, test, vi } from "vitest";
import * as z from "zod";
import { generateDecoder } from "../../../src/codec/generated/decoder.js";
import { generatedCodecs } from "../../../src/codec/generated/index.js";
import { generateSerializer } from "../../../src/codec/generated/serializer.js";
import { outcomeOf } from "../sides.js";

const codecs = generatedCodecs("server");
const Tree = z.object({
  get children() {
    return z.array(Tree);
  },
});

afterEach(() => {
  vi.restoreAllMocks();
  z.config({ jitless: false });
});

test.each<[string, any]>([
  [
    "formats and bounds",
    z.object({ a: z.email().max(99), b: z.url(), c: z.int().min(1), d: z.string().trim() }),
  ],
  ["dates and bigints", z.tuple([z.date(), z.bigint()])],
  ["wrappers", z.object({ a: z.int().default(1), b: z.enum(["x"]).nullish() }).readonly()],
  ["a union", z.union([z.string(), z.object({})])],
  [
    "a discriminated union",
    z.discriminatedUnion("k", [z.strictObject({ k: z.literal(1) }), z.object({ k: z.literal(2) })]),
  ],
  ["a record", z.record(z.string(), z.unknown())],
  ["recursion", Tree],
  ["any JSON", z.json()],
  ["a refined field", z.object({ a: z.int().refine((n) => n > 0) })],
])("there is generated code for %s", (_, schema) => {
  expect([generateDecoder(schema, "json"), generateSerializer(schema, "server")]).not.toContain(undefined);
});

test("the codecs work where code generation is forbidden", async () => {
  const script = `
    import * as z from "zod";
    import { generatedCodecs } from "./src/codec/generated/index.ts";
    const [codecs, schema] = [generatedCodecs("server"), z.object({ at: z.date() })];
    console.log(codecs.serializer(schema)(codecs.decoder(schema, "json")({ at: "2026-03-01", other: 1 })));`;
  const flags = ["--disallow-code-generation-from-strings", "--import=tsx", "--input-type=module"];
  const cwd = fileURLToPath(new URL("../../..", import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, "--eval", script], { cwd });
  expect(stdout).toBe('{"at":"2026-03-01T00:00:00.000Z"}\n');
});

test.each([
  [false, 1],
  [true, 0],
])("with jitless %s, %i functions are made from source", (jitless, count) => {
  const schema = z.array(z.bigint());
  z.config({ jitless });
  const made = vi.spyOn(globalThis, "Function");
  expect(generatedCodecs("server").serializer(schema)([1n])).toBe('["1"]');
  expect(made).toHaveBeenCalledTimes(count);
});

test.each(['"; throw 1; "', "`${process.exit()}`", "\\", "*/\n\u2028", "constructor", "REFUSED"])(
  "%j stays text in generated code",
  (text) => {
    const schema = z.discriminatedUnion(text, [
      z.object({ [text]: z.literal(text), other: z.enum([text]).default(text) }),
    ]);
    const whole = { [text]: text, other: text };
    expect(generateDecoder(schema, "json")?.run({ [text]: text }, 0)).toEqual(whole);
    expect(generateSerializer(schema, "server")?.run({ [text]: text }, 0)).toBe(JSON.stringify(whole));
  },
);

test("a value that has changed is checked and written anew", async () => {
  const serialize = codecs.serializer(z.object({ n: z.int() }));
  const value = { n: 1 };
  expect(serialize(value)).toBe('{"n":1}');
  value.n = 2;
  expect(serialize(value)).toBe('{"n":2}');
  value.n = 2.5;
  expect((await outcomeOf(() => serialize(value))).issues).toHaveLength(1);
});

test("a refinement that returns a promise is awaited, once for each valid value", async () => {
  const seen: number[] = [];
  const schema = z.array(z.int().refine((n) => Promise.resolve(seen.push(n) && n > 0), "too small"));
  const decode = codecs.decoder(schema, "json");
  expect([await decode([1, 2]), await decode([3]), seen]).toEqual([[1, 2], [3], [1, 2, 3]]);
  expect(await outcomeOf(() => codecs.serializer(schema)([1, 0]))).toEqual({ issues: ["/1: too small"] });
});

test("a refinement runs once though the generated code gives up after reaching it", () => {
  const check = vi.fn<() => boolean>(() => true);
  const schema = z.object({ a: z.int().refine(check), b: z.array(z.unknown()) });
  expect(codecs.serializer(schema)({ a: 1, b: [() => 0] })).toBe('{"a":1,"b":[null]}');
  expect(check).toHaveBeenCalledOnce();
});

test("a recursive union that has to backtrack doesn't take exponential time", () => {
  const Sum: z.ZodType = z.lazy(() =>
    z.union([z.null(), z.object({ of: Sum, op: z.literal("+") }), z.object({ of: Sum, op: z.literal("-") })]),
  );
  let value: unknown = null;
  for (let level = 0; level < 60; level++) value = { of: value, op: "-" };
  expect(codecs.decoder(Sum, "json")(value)).toEqual(value);
  expect(codecs.serializer(Sum)(value)).toBe(JSON.stringify(value));
});
