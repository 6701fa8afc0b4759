import { endpoint, form, int64, json, multipart, query, verify } from "tapir-ts";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import * as z3 from "zod/v3";
import { schemaFaultOf } from "../../src/codec/soundness.js";

const Tree = z.object({
  get children() {
    return z.array(Tree);
  },
});
const dated = (at) => z.object({ at });

test.each<[string, any, any, string]>([
  ["a map", z.map(z.string(), z.int()), "json", "NO_WIRE_FORM"],
  ["an instance", z.object({ url: z.instanceof(URL) }), "json", "NO_WIRE_FORM"],
  ["a file", z.object({ file: z.file() }), "form", "NO_WIRE_FORM"],
  ["a transform", z.array(z.string().transform(Number)), "json", "ONE_WAY_OUTPUT"],
  ["a string or a date", z.string().or(z.date()), "json", "AMBIGUOUS_UNION"],
  ["a date or a string", z.date().or(z.string()), "json", "AMBIGUOUS_UNION"],
  ["a bigint or a string", z.bigint().or(z.string()), "json", "AMBIGUOUS_UNION"],
  ["objects that differ only so", dated(z.string()).or(dated(z.date())), "json", "AMBIGUOUS_UNION"],
  ["a 64-bit integer or a number", int64().or(z.number()), "json", "AMBIGUOUS_UNION"],
  ["an open side", dated(z.date()).and(z.looseObject({})), "json", "AMBIGUOUS_UNION"],
])("%s is unsound (%#)", (_, schema, medium, code) => {
  expect(schemaFaultOf(schema, { medium, output: true })?.code).toBe(code);
});

test.each<[string, any, any]>([
  ["recursion", Tree, "json"],
  ["any JSON", z.json(), "json"],
  ["a number or a string", z.int().or(z.string()), "json"],
  ["a number or a string", z.int().or(z.string()), "text"],
  ["a 64-bit integer or a string", int64().or(z.string()), "json"],
  ["an email or a date", z.email().or(z.date()), "json"],
  ["a number or a word", z.int().or(z.literal("all")), "text"],
  [
    "a codec to a set",
    z.codec(z.array(z.int()), z.set(z.int()), { decode: (a) => new Set(a), encode: (s) => [...s] }),
    "json",
  ],
  ["a list of objects", z.object({ lines: z.array(z.object({})) }), "form"],
])("%s is sound (%#)", (_, schema, medium) => {
  expect(schemaFaultOf(schema, { medium, output: true })).toBeUndefined();
});

test("a transform is sound in an input", () => {
  expect(schemaFaultOf(z.string().transform(Number), { medium: "json", output: false })).toBeUndefined();
});

test("a flaw says where it is and how to mend it", () => {
  expect(
    schemaFaultOf(z.object({ a: dated(z.set(z.int())) }), { medium: "json", output: false })?.message,
  ).toBe("at /a/at has a z.set(), which has no wire form. Convert it with z.codec.");
});

const lazily = () => z.object({ next: z.lazy(lazily).optional() });
const branching = () =>
  z.lazy(() => z.object({ left: branching().optional(), right: branching().optional() }));

test.each([lazily, branching])(
  "a schema that never comes back to itself is a fault, not a hang (%#)",
  (make) => {
    expect(schemaFaultOf(make(), { medium: "json", output: true })?.message).toMatch(
      /^makes a new schema at every level/,
    );
  },
);

const tagged = (...tags) => z.discriminatedUnion("kind", tags.map((kind) => z.object({ kind })) as any);
const old: any = z3.string();

describe.each<[string, (schema: any) => any]>([
  ["json", json],
  ["form", form],
  ["multipart", multipart],
  ["query", query],
  ["a deep object", (schema) => query(schema, { style: "deepObject" })],
  ["a delimited object", (schema) => query(schema, { explode: false })],
])("in %s", (_, part) => {
  test.each<[string, any, string]>([
    [
      "a repeated tag",
      tagged(z.literal("a"), z.enum(["b", "a"])),
      'has a discriminated union with two options whose "kind" is a. Give each its own.',
    ],
    [
      "a tag that is no literal",
      tagged(z.literal("a"), z.string()),
      'has a discriminated union whose option 2 has no literal "kind". Use z.literal or z.enum.',
    ],
    ["a zod 3 field", z.object({ name: old }), "at /name has a zod 3 schema. Make it with zod 4"],
    ["a zod 3 item", z.object({ names: z.array(old) }), "at /names has a zod 3 schema"],
    [
      "a zod 3 option",
      z.object({ name: z.union([z.int(), z.optional(old)]) }),
      "at /name has a zod 3 schema",
    ],
    ["a missing schema", z.object({ name: undefined as any }), "at /name has undefined in place of a schema"],
    [
      "an instance of File",
      z.object({ cover: z.instanceof(File) }),
      "at /cover has a z.instanceof(File). Use z.file()",
    ],
  ])("%s is named at start-up", (_, schema, message) => {
    const faults = verify(endpoint.post("/books").in({ book: part(schema) }));
    expect(faults.map((fault) => fault.message)).toEqual([expect.stringContaining(message)]);
  });
});

test("a fault inside a cycle is found from every schema on the cycle", () => {
  const Author = z.object({ books: z.array(z.lazy(() => Book)), seen: z.set(z.int()) });
  const Book = z.object({ author: Author });
  const places = [Author, Book].map(
    (schema) => schemaFaultOf(schema, { medium: "json", output: true })?.message,
  );
  expect(places).toEqual([
    expect.stringMatching(/^at \/seen /),
    expect.stringMatching(/^at \/author\/seen /),
  ]);
});
