import fc from "fast-check";
import { int64 } from "tapir-ts";
import { describe, expect, expectTypeOf, test } from "vitest";
import * as z from "zod";
import { parseJson } from "../../src/codec/json-text.js";
import { client, outcomeOf, runs, servers } from "./sides.js";

const LONG = 9007199254740993n;
const Post = z.object({ id: int64() });
const Thread = z.object({
  id: int64(),
  get replies() {
    return z.array(Thread);
  },
});
const Reading = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("exact"), n: int64() }),
  z.object({ kind: z.literal("rough"), n: z.number() }),
]);

test("it is a zod schema of bigints", () => {
  expectTypeOf<z.infer<typeof Post>>().toEqualTypeOf<{ id: bigint }>();
  expect([LONG, 2n ** 63n, 1].map((value) => int64().safeParse(value).success)).toEqual([true, false, false]);
});

describe.each([...servers, ["the client's", client] as const])("%s codecs", (_, codecs) => {
  const read = (schema, text) =>
    outcomeOf(() => codecs.decoder(schema, "json")(parseJson(text, 128, schema)));
  const write = (schema, value) => outcomeOf(() => codecs.serializer(schema)(value));

  test.each<[string, any, unknown, string]>([
    ["a small one", int64(), 7n, "7"],
    ["the largest", int64(), 2n ** 63n - 1n, "9223372036854775807"],
    ["the smallest", int64(), -(2n ** 63n), "-9223372036854775808"],
    ["two that round to one double", z.array(int64()), [LONG, LONG - 1n], `[${LONG},${LONG - 1n}]`],
    ["one with methods", int64().min(1n).meta({ title: "id" }).nullable().default(2n), LONG, `${LONG}`],
    ["one with a refinement", Post.refine(({ id }) => id === LONG), { id: LONG }, `{"id":${LONG}}`],
    ["a record", z.record(z.string(), int64()), { [`${LONG}`]: LONG }, `{"${LONG}":${LONG}}`],
    ["a tuple", z.tuple([z.number(), int64()]), [2 ** 53, LONG], `[${2 ** 53},${LONG}]`],
    ["a union with text", z.array(int64().or(z.string())), [LONG, `${LONG}`], `[${LONG},"${LONG}"]`],
    [
      "a tagged union",
      z.array(Reading),
      [
        { kind: "exact", n: LONG },
        { kind: "rough", n: 1e18 },
      ],
      `[{"kind":"exact","n":${LONG}},{"kind":"rough","n":1000000000000000000}]`,
    ],
    [
      "recursion",
      Thread,
      { id: 1n, replies: [{ id: LONG, replies: [] }] },
      `{"id":1,"replies":[{"id":${LONG},"replies":[]}]}`,
    ],
    [
      "its neighbours",
      z.looseObject({ id: int64(), text: z.string(), big: z.bigint() }),
      { id: LONG, text: `\\": ${LONG}, "`, big: LONG, other: [1e18] },
      `{"id":${LONG},"text":"\\\\\\": ${LONG}, \\"","big":"${LONG}","other":[1000000000000000000]}`,
    ],
    ["a codec", z.codec(int64(), z.string(), { decode: String, encode: BigInt }), `${LONG}`, `${LONG}`],
  ])("%s travels both ways", async (_, schema, value, text) => {
    expect(await write(schema, value)).toEqual({ value: text });
    expect(await read(schema, text)).toStrictEqual({ value });
  });

  test("every 64-bit integer keeps its digits", () =>
    fc.assert(
      fc.asyncProperty(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), async (id) => {
        expect(await write(Post, { id })).toEqual({ value: `{"id":${id}}` });
        expect(await read(Post, `{ "id" :\n${id} }`)).toEqual({ value: { id } });
      }),
      runs(100),
    ));

  test.each([
    ["9007199254740993.0", LONG],
    ["9.007199254740993e15", LONG],
    ["-90071992547409930E-1", -LONG],
    ["9007199e12", 9007199000000000000n],
    ["0e999999999", 0n],
  ])("%s is an integer", async (text, value) => {
    expect(await read(int64(), text)).toEqual({ value });
  });

  test.each([
    "1.5",
    "9007199254740993.5",
    "1.00000000000000000001",
    "1e-999999999",
    "1e999",
    '"1"',
    "9".repeat(400),
  ])("%s is refused", async (text) => {
    expect(await read(Post, `{"id":${text}}`)).toEqual({ issues: ["/id: Expected a 64-bit integer"] });
  });

  test("one past the range is refused both ways", async () => {
    const issues = [expect.stringContaining("9223372036854775807")];
    expect(await read(int64(), "9223372036854775808")).toEqual({ issues });
    expect(await write(int64(), 2n ** 63n)).toEqual({ issues });
  });

  test("a number that another parser has rounded is refused", async () => {
    expect(await outcomeOf(() => codecs.decoder(int64(), "json")(JSON.parse(`${LONG}`)))).toEqual({
      issues: [": Expected a 64-bit integer"],
    });
  });

  test("as text, it is its digits", () => {
    expect(codecs.decoder(int64(), "text")(`${LONG}`)).toBe(LONG);
    expect(String(codecs.encoder(int64(), "text")(LONG))).toBe(`${LONG}`);
  });
});
