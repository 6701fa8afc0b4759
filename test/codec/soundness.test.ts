import { expect, test } from "vitest";
import * as z from "zod";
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
  ["a number or a string", z.int().or(z.string()), "text", "AMBIGUOUS_UNION"],
  ["a boolean or a number", z.boolean().or(z.int()), "text", "AMBIGUOUS_UNION"],
  ["an open side", dated(z.date()).and(z.looseObject({})), "json", "AMBIGUOUS_UNION"],
])("%s is unsound (%#)", (_, schema, medium, code) => {
  expect(schemaFaultOf(schema, { medium, output: true })?.code).toBe(code);
});

test.each<[string, any, any]>([
  ["recursion", Tree, "json"],
  ["any JSON", z.json(), "json"],
  ["a number or a string", z.int().or(z.string()), "json"],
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

test("a schema that never comes back to itself is a flaw, not a hang", () => {
  const endless = () => z.object({ next: z.lazy(endless).optional() });
  expect(schemaFaultOf(endless(), { medium: "json", output: true })?.message).toMatch(
    /^makes a new schema at every level/,
  );
});
