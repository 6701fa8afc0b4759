import { describe, expect, test } from "vitest";
import * as z from "zod";
import { client, outcomeOf, servers } from "./sides.js";

const day = new Date("2026-03-01T00:00:00Z");
const Tags = z.array(z.string());
const DATE_WANTED = "Expected an RFC 3339 date, such as 2026-03-01 or 2026-03-01T12:00:00Z";
const NO_OFFSET = "The time needs an offset from UTC, as in 2026-03-01T12:00:00Z";
const Form = z.object({
  agreed: z.boolean().default(false),
  age: z.int().optional(),
  tags: Tags,
  address: z.object({ since: z.date() }).optional(),
});

describe.each(servers)("%s codecs", (_, server) => {
  const decode = (schema, wire, medium: any = "text") =>
    outcomeOf(() => server.decoder(schema, medium)(wire));

  test.each<[any, unknown, unknown]>([
    [z.int(), "0", 0],
    [z.int(), "-12", -12],
    [z.number(), "1.5e3", 1500],
    [z.number(), ".5", 0.5],
    [z.bigint(), "9007199254740993", 9007199254740993n],
    [z.boolean(), "false", false],
    [z.boolean(), "TRUE", true],
    [z.boolean(), "0", false],
    [z.boolean(), "1", true],
    [z.coerce.boolean(), "false", false],
    [z.stringbool(), "yes", true],
    [z.string(), "", ""],
    [z.string().default("x"), "", ""],
    [z.int().default(20), "", 20],
    [z.int().default(20), undefined, 20],
    [z.boolean().optional(), "", undefined],
    [z.date().optional(), "", undefined],
    [z.enum(["a"]).default("a"), "", "a"],
    [z.int().nullable(), undefined, null],
    [z.enum({ One: 1, Two: 2 }), "2", 2],
    [z.literal([true, 5n]), "True", true],
    [z.int().or(z.literal("all")), "all", "all"],
    [z.date(), "2026-03-01", day],
    [z.date(), "2026-03-01T02:00:00+02:00", day],
    [z.date(), "2026-03-01T02:00:00 02:00", day],
    [Tags, "a", ["a"]],
    [Tags, "", [""]],
    [Tags, undefined, []],
    [Tags.optional(), undefined, undefined],
    [Tags.default(["x"]), undefined, ["x"]],
    [z.array(z.int()), ["1", "2"], [1, 2]],
    [z.array(z.int()), "", []],
    [z.tuple([z.int(), z.boolean()]), ["1", "1"], [1, true]],
    [z.int().transform((n) => n * 2), "2", 4],
    [z.object({ min: z.int(), max: z.int().optional() }), { min: "1", max: "" }, { min: 1 }],
    [z.object({ constructor: z.string().optional() }), {}, {}],
  ])("text is read as its schema says (%#)", async (schema, wire, value) => {
    expect(await decode(schema, wire)).toStrictEqual({ value });
  });

  test.each<[unknown, any, string]>([
    ...["0x10", "12abc", "NaN", "Infinity", " 1", "1_000", "1.", "-"].map((text): any => [
      text,
      z.number(),
      "Expected a decimal number",
    ]),
    ...["2026-02-30", "01/02/2026", "2026-03-01T24:00:00Z", "0"].map((text): any => [
      text,
      z.date(),
      DATE_WANTED,
    ]),
    ["2026-03-01T12:00:00", z.date(), NO_OFFSET],
    ["2026-03-01 12:00", z.date(), NO_OFFSET],
    ["2026-03-01T12:00:00.5", z.iso.datetime({ offset: true }), NO_OFFSET],
    ["2026-03-01T12:00:00", z.iso.datetime("in UTC, please"), "in UTC, please"],
    ["9007199254740993", z.int(), "Too big: expected int to be <=9007199254740991"],
    ["1.5", z.int(), "Invalid input: expected int, received number"],
    ["", z.int(), "Invalid input: expected number, received undefined"],
    ["on", z.boolean(), "Expected true or false"],
    [["1", "2"], z.int(), "Expected one value, not several"],
    [["1", "0"], z.coerce.boolean(), "Expected one value, not several"],
    [["a", "b"], z.string(), "Invalid input: expected string, received array"],
  ])("%j is refused", async (wire, schema, message) => {
    expect(await decode(schema, wire)).toEqual({ issues: [`: ${message}`] });
  });

  test("a form reads a checkbox, a blank number, a lone item and a nested field", async () => {
    const wire = { agreed: "on", age: "", tags: "a", address: { since: "2026-03-01" }, other: "x" };
    expect(await decode(Form, wire, "form")).toStrictEqual({
      value: { agreed: true, tags: ["a"], address: { since: day } },
    });
    expect(await decode(Form, {}, "form")).toStrictEqual({ value: { agreed: false, tags: [] } });
  });

  test("a form picks an option by a numeric discriminator", async () => {
    const schema = z.discriminatedUnion("v", [
      z.object({ v: z.literal(1) }),
      z.object({ v: z.literal(2), n: z.int() }),
    ]);
    expect(await decode(schema, { v: "2", n: "3" }, "form")).toEqual({ value: { v: 2, n: 3 } });
  });

  test("the server fills in the default of a header that it sends", () => {
    expect(server.encoder(z.int().default(20), "text")(undefined)).toBe(20);
  });
});

const encode = (schema, value, medium: any = "text") =>
  outcomeOf(() => client.encoder(schema, medium)(value));

test.each<[unknown, any, unknown]>([
  [0, z.int(), 0],
  [false, z.boolean(), false],
  ["😀", z.string(), "😀"],
  [[day], z.array(z.date()), ["2026-03-01T00:00:00.000Z"]],
  [undefined, z.int().default(20), undefined],
  [null, z.int().nullable(), undefined],
  [[], Tags, undefined],
  [[], Tags.default([]), undefined],
])("%j is encoded for text (%#)", async (value, schema, wire) => {
  expect(await encode(schema, value)).toEqual({ value: wire });
});

const HALF = "Text can't carry half of a surrogate pair";

test.each<[unknown, any, string, string]>([
  [[], Tags.default(["x"]), "text", ": Text has no way to send an empty list here; leave it out"],
  [[], Tags.optional(), "text", ": Text has no way to send an empty list here; leave it out"],
  [null, z.int().nullish(), "text", ": Text has no way to send null here; leave it out"],
  [[null], z.array(z.int().nullable()), "text", ": A list can't carry an item that is missing"],
  [
    { k: [] },
    z.record(z.string(), Tags),
    "form",
    "/k: Text has no way to send an empty list here; leave it out",
  ],
  [
    { k: null },
    z.object({}).catchall(z.int().nullable()),
    "text",
    "/k: Text has no way to send null here; leave it out",
  ],
  ["a\ud83d", z.string(), "text", `: ${HALF}`],
  [["a", "\ude00"], Tags, "text", `: ${HALF}`],
  [{ tags: ["\ud83d"] }, Form, "form", `/tags: ${HALF}`],
  [{ "\ud83d": "a" }, z.record(z.string(), z.string()), "form", `: ${HALF}`],
])("%j would arrive as another value, and is refused (%#)", async (value, schema, medium, issue) => {
  expect(await encode(schema, value, medium)).toEqual({ issues: [issue] });
});

test("a form's JSON field can carry half of a surrogate pair, as an escape", async () => {
  const value = { a: { b: "\ud83d" } };
  expect(await encode(z.object({ a: z.object({ b: z.string() }) }), value, "form")).toEqual({ value });
});
