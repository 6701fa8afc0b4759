import { describe, expect, test, vi } from "vitest";
import * as z from "zod";
import * as mini from "zod/mini";
import { client, outcomeOf, servers } from "./sides.js";

const day = new Date("2026-03-01T12:00:00Z");
const DAY = '"2026-03-01T12:00:00.000Z"';
const Seconds = z.codec(z.int(), z.date(), { decode: (n) => new Date(n * 1000), encode: (d) => +d / 1000 });
const Tree = z.object({
  at: z.date(),
  get children() {
    return z.array(Tree);
  },
});
const Chain: z.ZodType = z.lazy(() => z.object({ next: Chain.optional() }));
const Event = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("at"), at: z.date() }),
  z.object({ kind: z.literal(2n), size: z.bigint() }),
]);

describe.each(servers)("%s codecs", (_, server) => {
  const decode = (schema, wire) => outcomeOf(() => server.decoder(schema, "json")(wire));
  const serialize = (schema, value) => outcomeOf(() => server.serializer(schema)(value));

  test.each<[string, any, unknown, string]>([
    ["null", z.null(), null, "null"],
    ["zero", z.number(), 0, "0"],
    ["false", z.boolean(), false, "false"],
    ["the empty string", z.string(), "", '""'],
    ["text that needs escapes", z.string(), '"\\\n\ud800é😀', '"\\"\\\\\\n\\ud800é😀"'],
    ["a date", z.date(), day, DAY],
    ["a bigint", z.bigint(), 2n ** 70n, '"1180591620717411303424"'],
    ["a bigint literal", z.literal([1n, "x"]), 1n, '"1"'],
    ["a brand", z.date().brand("Day"), day, DAY],
    ["a nullable", z.array(z.date().nullable()), [null, day], `[null,${DAY}]`],
    ["an optional left out", z.object({ a: z.date().optional(), b: z.int() }), { b: 1 }, '{"b":1}'],
    ["a record", z.record(z.string(), z.bigint()), { a: 1n }, '{"a":"1"}'],
    ["a record by number", z.record(z.int(), z.date()), { 1: day }, `{"1":${DAY}}`],
    ["a record by enum", z.record(z.enum(["a"]), z.date()), { a: day }, `{"a":${DAY}}`],
    ["a catchall", z.object({}).catchall(z.bigint()), { a: 1n }, '{"a":"1"}'],
    ["a loose object", z.looseObject({ a: z.bigint() }), { a: 1n, b: [2] }, '{"a":"1","b":[2]}'],
    ["a tuple", z.tuple([z.date()], z.bigint()), [day, 1n], `[${DAY},"1"]`],
    ["a short tuple", z.tuple([z.int(), z.date().optional()]), [1], "[1]"],
    ["a union", z.array(z.union([z.int(), z.date()])), [1, day], `[1,${DAY}]`],
    ["an exclusive union", z.xor([z.int(), z.date()]), day, DAY],
    ["a discriminated union", Event, { kind: "at", at: day }, `{"kind":"at","at":${DAY}}`],
    ["a bigint discriminator", Event, { kind: 2n, size: 3n }, '{"kind":"2","size":"3"}'],
    [
      "an intersection",
      z.object({ a: z.date() }).and(z.object({ a: z.date(), b: z.bigint() })),
      { a: day, b: 1n },
      `{"a":${DAY},"b":"1"}`,
    ],
    [
      "recursion",
      Tree,
      { at: day, children: [{ at: day, children: [] }] },
      `{"at":${DAY},"children":[{"at":${DAY},"children":[]}]}`,
    ],
    ["any JSON", z.json(), { a: [1, null, { b: "c" }] }, '{"a":[1,null,{"b":"c"}]}'],
    ["a codec", z.object({ at: Seconds }), { at: day }, '{"at":1772366400}'],
    ["a pipe", z.string().pipe(z.email()), "a@example.com", '"a@example.com"'],
    ["a pipe that coerces", z.string().pipe(z.coerce.number()), 5, '"5"'],
    ["a readonly list", z.array(z.date()).readonly(), [day], `[${DAY}]`],
    ["a template", z.templateLiteral(["v", z.int()]), "v1", '"v1"'],
    ["a zod/mini schema", mini.object({ at: mini.date() }), { at: day }, `{"at":${DAY}}`],
  ])("%s travels both ways", async (_, schema, value, text) => {
    expect(await serialize(schema, value)).toEqual({ value: text });
    expect(await client.serializer(schema)(value)).toBe(text);
    expect(await decode(schema, JSON.parse(text))).toStrictEqual({ value });
    expect(await client.decoder(schema, "json")(JSON.parse(text))).toStrictEqual(value);
  });

  test("the client leaves a default out, and the server fills it in both ways", async () => {
    const schema = z.object({ at: z.date().default(day), size: z.string().trim().prefault(" m ") });
    expect(await client.serializer(schema)({})).toBe("{}");
    expect(await decode(schema, {})).toEqual({ value: { at: day, size: "m" } });
    expect(await serialize(schema, {})).toEqual({ value: `{"at":${DAY},"size":"m"}` });
  });

  test("a computed default is computed once for each value", async () => {
    let count = 0;
    const schema = z.object({ n: z.int().default(() => ++count), s: z.string().trim().optional() });
    const [read, write] = [server.decoder(schema, "json"), server.serializer(schema)];
    count = 0;
    expect([read({}), read({ s: " " }), write({}), write({ s: " " })]).toEqual([
      { n: 1 },
      { n: 2, s: "" },
      '{"n":3}',
      '{"n":4,"s":""}',
    ]);
  });

  test("the caller of a one-way transform passes the value before it", async () => {
    const schema = z.object({ year: z.date().transform((at) => at.getUTCFullYear()) });
    expect(await client.serializer(schema)({ year: day })).toBe(`{"year":${DAY}}`);
    expect(await decode(schema, { year: JSON.parse(DAY) })).toEqual({ value: { year: 2026 } });
  });

  test.each([
    ["a plain object", z.object({ a: z.int() })],
    ["a strict object", z.strictObject({ a: z.int() })],
    ["a record by enum", z.record(z.enum(["a"]), z.int())],
    ["a union of strict objects", z.union([z.strictObject({ b: z.int() }), z.strictObject({ a: z.int() })])],
  ])("%s neither sends an undeclared field nor fails the client on one", async (_, schema) => {
    expect(await serialize(z.array(schema), [{ a: 1, secret: 2 }])).toEqual({ value: '[{"a":1}]' });
    expect(await client.decoder(schema, "json")({ a: 1, newer: 2 })).toEqual({ a: 1 });
  });

  test("strictness still tells the options of a union apart", async () => {
    const schema = z.union([z.strictObject({ a: z.int() }), z.strictObject({ a: z.int(), b: z.int() })]);
    expect(await serialize(schema, { a: 1, b: 2 })).toEqual({ value: '{"a":1,"b":2}' });
    expect(await client.decoder(schema, "json")({ a: 1, b: 2 })).toEqual({ a: 1, b: 2 });
  });

  describe.each([
    ["a refinement", () => true],
    ["an async refinement", async () => true],
  ])("%s", (_, accept) => {
    test.each<[string, (check) => any]>([
      ["an object", (check) => z.object({ at: z.date() }).refine(check)],
      [
        "a union of strict objects",
        (check) => z.union([z.strictObject({ at: z.date() }).refine(check), z.null()]),
      ],
      ["an object with a codec", (check) => z.object({ at: Seconds }).refine(check)],
    ])("on %s runs once each way and sees decoded values", async (_, make) => {
      const check = vi.fn<(value: unknown) => unknown>(accept);
      const schema = make(check);
      const wire = JSON.parse((await serialize(schema, { at: day })).value);
      await client.serializer(schema)({ at: day });
      await decode(schema, wire);
      await client.decoder(schema, "json")(wire);
      expect(check.mock.calls.map(([value]) => value)).toEqual(
        Array.from({ length: 4 }, () => ({ at: day })),
      );
    });
  });

  test("a refinement that doesn't wait costs no promise", () => {
    expect(
      server.decoder(
        z.int().refine((n) => n > 0),
        "json",
      )(1),
    ).toBe(1);
  });

  test("what a refinement throws is not taken for a mismatch", async () => {
    const schema = z.number().refine((n) => BigInt(n) > 0n);
    await expect(decode(schema, 0.5)).rejects.toThrow(RangeError);
    await expect(serialize(schema, 0.5)).rejects.toThrow(RangeError);
  });

  const Conflict = z.object({ a: z.string().trim() }).and(z.object({ a: z.string() }));
  const CONFLICT = ": The two sides of an intersection read this differently";

  test.each<[string, any, unknown, string]>([
    [
      "a number for a date",
      z.date(),
      0,
      ": Expected an RFC 3339 date, such as 2026-03-01 or 2026-03-01T12:00:00Z",
    ],
    ["a number for a bigint", z.bigint(), 1, ": Expected an integer as a string of decimal digits"],
    [
      "a bigint too long to read quickly",
      z.bigint(),
      "1".repeat(5000),
      ": Expected an integer as a string of decimal digits",
    ],
    [
      "a string for a number",
      z.object({ "a/b": z.int() }),
      { "a/b": "1" },
      "/a~1b: Invalid input: expected number, received string",
    ],
    ["an unknown field", z.strictObject({}), { a: 1 }, "/a: Unknown field"],
    ["a failed async refinement", z.int().refine(async () => false, "taken"), 1, ": taken"],
    ["sides in conflict", z.array(Conflict), [{ a: " x" }], `/0${CONFLICT}`],
    ["async sides in conflict", Conflict.and(z.object({}).refine(async () => true)), { a: " x" }, CONFLICT],
  ])("decoding refuses %s", async (_, schema, wire, issue) => {
    expect(await decode(schema, wire)).toEqual({ issues: [issue] });
  });

  test.each<[string, any, unknown, string]>([
    ["NaN", z.number(), Number.NaN, ": Invalid input: expected number, received NaN"],
    ["a string for a date", z.date(), "2026-03-01", ": Invalid input: expected date, received string"],
    ["a year of five digits", z.date(), new Date("+010000-01-02"), ": Out of range"],
    [
      "a hole in a list",
      z.array(z.int().optional()),
      [undefined],
      ": A list can't carry an item that is missing",
    ],
    [
      "a required undefined",
      z.object({ a: z.unknown() }),
      { a: undefined },
      "/a: A required field can't be undefined",
    ],
    [
      "a value that a catch would replace",
      z.int().catch(0),
      "1",
      ": Invalid input: expected number, received string",
    ],
    [
      "an undeclared bigint",
      z.unknown(),
      1n,
      ": Has no JSON form: it holds an undeclared bigint, contains itself or is too deep",
    ],
    ["sides in conflict", Conflict, { a: " x" }, CONFLICT],
  ])("serializing refuses %s", async (_, schema, value, issue) => {
    expect(await serialize(schema, value)).toEqual({ issues: [issue] });
  });

  test("a value too deep for the stack is a mismatch", async () => {
    let deep = {};
    for (let level = 0; level < 50_000; level++) deep = { next: deep };
    expect(await decode(Chain, deep)).toEqual({ issues: [": Nested too deeply, or contains itself"] });
    expect(await serialize(Chain, deep)).toEqual({ issues: [": Nested too deeply, or contains itself"] });
  });

  test.each<any>([Chain, Tree, z.unknown(), z.json()])(
    "a value that contains itself is a mismatch (%#)",
    async (schema) => {
      const loop: any = schema === Tree ? { at: day, children: [] } : { children: [] };
      loop.next = loop;
      loop.children.push(loop, loop);
      expect(await serialize(schema, loop)).toEqual({ issues: [expect.stringContaining("contains itself")] });
    },
  );

  test.each<any>([
    z.int(),
    z.date(),
    z.bigint(),
    z.email(),
    z.enum(["a"]),
    z.string().max(2),
    Event,
    z.int().or(z.null()),
  ])("a message never repeats the value (%#)", async (schema) => {
    for (const value of ["hunter2", { kind: "hunter2" }]) {
      const issues = [(await decode(schema, value)).issues, (await serialize(schema, value)).issues];
      expect(issues).toEqual([
        [expect.not.stringContaining("hunter2")],
        [expect.not.stringContaining("hunter2")],
      ]);
    }
  });

  const many = Array.from({ length: 150_000 }, () => "x");
  const keyed = Object.fromEntries(many.entries());

  test.each<[string, (item) => any, unknown]>([
    ["a list", (item) => z.object({ list: z.array(item) }), { list: many }],
    ["a list of lists", (item) => z.array(z.array(item)), many.map((item) => [item])],
    ["a tuple's rest", (item) => z.tuple([], item), many],
    ["a record", (item) => z.array(z.record(z.string(), item)), [keyed]],
    ["a catchall", (item) => z.object({}).catchall(item), keyed],
  ])("%s with every item wrong gives 20 issues and stops looking", async (_, make, value) => {
    let looks = 0;
    const schema = make(z.string().refine(() => ++looks < 0));
    expect((await decode(schema, value)).issues).toHaveLength(20);
    expect((await serialize(schema, value)).issues).toHaveLength(20);
    expect(looks).toBeLessThan(200);
  });

  test("a record with every key wrong gives 20 issues", async () => {
    expect((await decode(z.array(z.record(z.uuid(), z.string())), [keyed])).issues).toHaveLength(20);
  });

  test("an intersection takes linear time on many keys, right or wrong", async () => {
    const named = Object.fromEntries(many.slice(50_000).map((item, at) => [`k${at}`, item]));
    const Open = z.record(z.string(), z.string());
    expect(Object.keys((await decode(Open.and(Open), named)).value)).toHaveLength(100_000);
    expect((await decode(z.strictObject({}).and(z.strictObject({})), named)).issues).toHaveLength(20);
  });

  test("the keys that the other side of an intersection owns don't hide a wrong value", async () => {
    const owned = Object.fromEntries(
      Array.from({ length: 30 }, (_, at) => [`k${at}`, z.literal("x").default("x")]),
    );
    const fixed = z.strictObject(owned);
    const schema = fixed.and(z.record(z.string().startsWith("x-"), z.int()));
    expect(await decode(schema, { ...fixed.parse({}), "x-a": "1", other: 1 })).toEqual({
      issues: ["/other: Unknown field", "/x-a: Invalid input: expected number, received string"],
    });
  });

  test("an intersection's refinement sees both sides", async () => {
    const schema = z
      .object({ from: z.date() })
      .and(z.object({ to: z.date() }))
      .refine(({ from, to }) => from < to, "backwards");
    expect(await decode(schema, { from: "2026-03-02", to: "2026-03-01" })).toEqual({
      issues: [": backwards"],
    });
    expect(await serialize(schema, { from: day, to: day })).toEqual({ issues: [": backwards"] });
  });

  test("a tuple ends before its optional items that are undefined", async () => {
    expect(await serialize(z.tuple([z.int(), z.int().optional()]), [1, undefined])).toEqual({ value: "[1]" });
    expect(await serialize(z.tuple([z.unknown()]), [undefined])).toEqual({
      issues: [": A list can't carry an item that is missing"],
    });
  });

  test.each<[string, (shape) => any]>([
    ["an object", z.object],
    ["a loose object", z.looseObject],
    ["a refined object", (shape) => z.object(shape).refine(({ id }) => id === 1)],
  ])("%s doesn't read a missing field from the prototype", async (_, make) => {
    const schema = make({
      id: z.int(),
      constructor: z.string().optional(),
      toString: z.unknown().optional(),
      valueOf: z.int().default(2),
    });
    class Row {
      get id() {
        return 1;
      }
    }
    expect(JSON.stringify(await decode(schema, { id: 1 }))).toBe('{"value":{"id":1,"valueOf":2}}');
    expect(Object.keys((await decode(schema, { id: 1 })).value)).toEqual(["id", "valueOf"]);
    expect((await decode(schema, { id: 1, constructor: "x" })).value.constructor).toBe("x");
    expect(await serialize(schema, new Row())).toEqual({ value: '{"id":1,"valueOf":2}' });
    expect((await decode(schema, { id: "1" })).issues).toEqual([expect.stringMatching(/^\/id: /)]);
  });

  test("a missing field that takes anything is not filled from the prototype", async () => {
    expect(Object.keys((await decode(z.object({ constructor: z.unknown().optional() }), {})).value)).toEqual(
      [],
    );
  });

  test("a __proto__ key changes no prototype", async () => {
    const wire = JSON.parse('{"__proto__":{"admin":true},"constructor":{"a":1}}');
    for (const schema of [z.looseObject({}), z.record(z.string(), z.unknown())]) {
      const { value } = await decode(schema, wire);
      expect([Object.getPrototypeOf(value), Object.keys(value)]).toEqual([Object.prototype, ["constructor"]]);
    }
  });
});
