import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { afterEach, expect, test, vi } from "vitest";
import * as z from "zod";
import { generate, generatedCodecs } from "../../../src/codec/generated/index.js";
import { readerOf } from "../../../src/codec/generated/readers.js";
import { Run } from "../../../src/codec/generated/run.js";
import { writerOf } from "../../../src/codec/generated/serializer.js";
import { outcomeOf } from "../sides.js";

const codecs = generatedCodecs("server");
const generatedFor = (schema) =>
  [readerOf("json", "server"), writerOf("server")].map((job) => generate(job, schema));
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
  expect(generatedFor(schema)).not.toContain(undefined);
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

test.each([false, true])("jitless: %s says whether no function is made from source", (jitless) => {
  const schema = z.array(z.bigint());
  z.config({ jitless });
  const made = vi.spyOn(globalThis, "Function");
  expect(generatedCodecs("server").serializer(schema)([1n])).toBe('["1"]');
  expect(made.mock.calls.length === 0).toBe(jitless);
});

test("no code is made after start-up, where workerd forbids it", async () => {
  const Leaf = z.object({ n: z.int().refine((n) => n > 0, "too small") });
  const schema = z.object({ leaves: z.lazy(() => z.array(Leaf)) });
  const decode = codecs.decoder(schema, "json");
  const made = vi.spyOn(globalThis, "Function").mockImplementation(function forbidden() {
    throw new EvalError("Code generation from strings disallowed for this context");
  });
  expect(decode({ leaves: [{ n: 1 }] })).toEqual({ leaves: [{ n: 1 }] });
  expect(made).not.toHaveBeenCalled();
  // A schema that comes later goes to the plain codec.
  expect(codecs.serializer(z.array(z.bigint()))([1n])).toBe('["1"]');
});

test("1,000 schemas that all reach each other are each generated once, and can refuse", async () => {
  const id = z.int().refine((n) => n > 0, "too small");
  const schemas: z.ZodType[] = Array.from({ length: 1000 }, (_, index) => {
    const other = (step: number) => z.lazy(() => schemas[(index + step) % 1000]!).optional();
    return z.object({ id, a: other(1), b: other(7), c: other(131) });
  });
  const made = vi.spyOn(globalThis, "Function");
  const value = { id: 1, b: { id: 2, c: { id: 3 } } };
  for (const schema of schemas) {
    expect(codecs.serializer(schema)(codecs.decoder(schema, "json")(value))).toBe(JSON.stringify(value));
  }
  const source = made.mock.calls.map((call) => call.at(-1)).join("");
  expect(source.split("(value, depth, run) =>")).toHaveLength(2 * 1000 + 1);
  const refusal = await outcomeOf(() => codecs.decoder(schemas[0]!, "json")({ id: 1, a: { id: 0 } }));
  expect(refusal).toEqual({ issues: ["/a/id: too small"] });
});

test.each(['"; throw 1; "', "`${process.exit()}`", "\\", "*/\n\u2028", "constructor", "REFUSED"])(
  "%j stays text in generated code",
  (text) => {
    const schema = z.discriminatedUnion(text, [
      z.object({ [text]: z.literal(text), other: z.enum([text]).default(text) }),
    ]);
    const whole = { [text]: text, other: text };
    const results = generatedFor(schema).map((fast) => fast?.({ [text]: text }, 0, new Run()));
    expect(results).toEqual([whole, JSON.stringify(whole)]);
  },
);

test("a long list or record is written whole, wherever its stretches end", () => {
  const schema = z.object({ list: z.array(z.string()), record: z.record(z.string(), z.string().optional()) });
  const long = "x".repeat(40_000);
  for (const list of [[long], [long, "a"], ["a", long], [long, long], Array(30_000).fill("ab")]) {
    const value = { list, record: { ...Object.fromEntries(list.entries()), last: undefined } };
    expect(generatedFor(schema)[1]?.(value, 0, new Run())).toBe(JSON.stringify(value));
  }
});

test("a value that has changed is checked and written anew", async () => {
  const serialize = codecs.serializer(z.object({ n: z.int() }));
  const value = { n: 1 };
  expect(serialize(value)).toBe('{"n":1}');
  value.n = 2;
  expect(serialize(value)).toBe('{"n":2}');
  value.n = 2.5;
  expect((await outcomeOf(() => serialize(value))).issues).toHaveLength(1);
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
