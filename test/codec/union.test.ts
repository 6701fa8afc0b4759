import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { generatedCodecs } from "../../src/codec/generated/index.js";
import { schemaWarningOf } from "../../src/codec/lookalikes.js";
import { asText, client, outcomeOf, runs, servers } from "./sides.js";

const day = new Date("2026-03-01T12:00:00Z");
const Brief = z.object({ id: z.int() });
const Full = z.object({ id: z.int(), name: z.string(), seen: z.date() });
const full = { id: 1, name: "Ada", seen: day };
const Owned = z.object({ id: z.int(), owner: z.string() });

describe.each([...servers, ["the client's", client] as const])("%s codecs", (_, codecs) => {
  const read = (schema, value) => codecs.decoder(schema, "json")(JSON.parse(JSON.stringify(value)));
  const write = async (schema, value) => JSON.parse((await codecs.serializer(schema)(value)) as string);

  test.each<[string, any, unknown]>([
    ["a later option with more fields", Brief.or(Full), full],
    ["an empty first option", z.object({}).or(Full), full],
    ["two options that each have a part", z.union([Brief, Full, Owned]), { ...full, owner: "Bo" }],
    ["a difference further down", z.object({ by: Brief }).or(z.object({ by: Full })), { by: full }],
    ["lists", z.array(Brief).or(z.array(Full)), [full]],
    ["a union in a union", z.union([z.string(), Brief.nullable(), z.lazy(() => Owned.or(Full))]), full],
    ["a record", Brief.or(z.record(z.string(), z.int())), { id: 1, more: 2 }],
    ["refined options", Owned.refine(() => true).or(Full.refine(async () => true)), { ...full, owner: "Bo" }],
    ["an intersection", Brief.or(Brief.and(Full)), full],
  ])("no declared field is lost with %s", async (_, schema, value) => {
    expect(await read(schema, value)).toStrictEqual(value);
    expect(await write(schema, value)).toEqual(JSON.parse(JSON.stringify(value)));
  });

  test("a field is dropped if no option that fits declares it", async () => {
    const value = { ...full, owner: 5, secret: "x" };
    expect(await read(z.union([Brief, Owned, Full]), value)).toStrictEqual(full);
    expect(Object.keys(await write(z.union([Brief, Owned, Full]), value))).toEqual(["id", "name", "seen"]);
  });

  test("a strict option keeps its fields beside one that no option declares", async () => {
    const schema = Brief.or(Full.strict());
    expect(Object.keys(await write(schema, { ...full, secret: "x" }))).toEqual(["id", "name", "seen"]);
    expect(client.decoder(schema, "json")({ ...full, newer: "x" })).toStrictEqual(full);
  });

  test("defaults come from the option that holds the fields", async () => {
    const schema = z.union([
      z.object({ kind: z.string().default("cat"), lives: z.int().optional() }),
      z.object({
        kind: z.string().default("dog"),
        bones: z.int().optional(),
        loud: z.boolean().default(true),
      }),
    ]);
    expect(await read(schema, { lives: 9, other: 1 })).toStrictEqual({ kind: "cat", lives: 9 });
    expect(await read(schema, { bones: 2 })).toStrictEqual({ kind: "dog", bones: 2, loud: true });
  });

  test("what a transform makes is left alone", async () => {
    const Legacy = z.object({ name: z.string() }).transform(({ name }) => ({ fullName: name }));
    expect(await read(Legacy.or(z.looseObject({})), { name: "Ada" })).toStrictEqual({ fullName: "Ada" });
  });

  test("a field that some fitting option declares is kept, and no other", () => {
    const keys = ["a", "b", "c", "d"];
    const shape = fc.dictionary(
      fc.constantFrom(...keys),
      fc.constantFrom<any>(z.int(), z.int().optional(), z.string()),
    );
    const value = fc.dictionary(fc.constantFrom(...keys), fc.constantFrom<unknown>(1, "x"));
    return fc.assert(
      fc.asyncProperty(fc.array(shape, { minLength: 2, maxLength: 4 }), value, async (shapes, given) => {
        const options = shapes.map((fields) => z.object({ ...fields }));
        const fits = options.flatMap((option) => option.safeParse(given).data ?? []);
        const expected =
          fits.length > 0 ? { value: Object.assign({}, ...fits) } : { issues: [": Invalid input"] };
        expect(await outcomeOf(() => read(z.union(options), given))).toEqual(expected);
        expect(await outcomeOf(() => write(z.union(options), given))).toEqual(expected);
      }),
      runs(50),
    );
  });

  test.each<[string, (a, b) => any]>([
    ["a union", (a, b) => z.union([a, b])],
    ["an exclusive union", (a, b) => z.xor([a, b.extend({ never: z.int() })])],
    ["an intersection", (a, b) => a.and(b)],
  ])("%s whose sides both descend looks at each level a few times", async (_, join) => {
    let looks = 0;
    const next = z.lazy(() => Node).optional();
    const Node = join(z.object({ next, a: z.int().refine(() => ++looks) }), z.object({ next, b: z.int() }));
    let value: any;
    for (let level = 0; level < 100; level++) value = { a: 1, b: 2, extra: 3, next: value };
    await read(Node, value);
    await write(Node, value);
    expect(looks).toBeLessThan(500);
  });

  test.each<[any, unknown]>([
    [z.int().or(z.string()), 12],
    [z.int().or(z.string()), "main.yml"],
    [z.string().max(5000).or(z.int()), 12],
    [z.string().or(z.boolean()), true],
    [z.string().or(z.date()), day],
    [z.number().or(z.literal("")), ""],
    [z.string().length(5).or(z.int()), "01234"],
    [z.array(z.int().or(z.string())), [1, "a"]],
  ])("as text, a union's value comes back as it was (%#)", (schema, value) => {
    expect(codecs.decoder(schema, "text")(asText(client.encoder(schema, "text")(value)))).toStrictEqual(
      value,
    );
  });
});

const Postcode = z.string().length(5);
const LOOKALIKES: [string, any, any, unknown][] = [
  ["a postcode after a number", z.int().or(Postcode), "text", "01234"],
  ["a number after a postcode", Postcode.or(z.int()), "text", 12345],
  ["digits beside a number", z.string().or(z.int()), "text", "12"],
  ["a number after a boolean", z.boolean().or(z.int()), "text", 1],
  ["a form's field", z.object({ zip: z.int().or(Postcode) }), "form", { zip: "01234" }],
  ["a postcode after a bigint", z.bigint().or(Postcode), "json", "01234"],
  ["a day after a date", z.date().or(z.iso.date()), "json", "2026-03-01"],
  [
    "objects that differ only so",
    z.object({ n: z.bigint() }).or(z.object({ n: Postcode })),
    "json",
    { n: "01234" },
  ],
];

describe.each([
  ["plain", client],
  ["generated", generatedCodecs("client")],
])("the %s client", (_, codecs) => {
  test.each(LOOKALIKES)("refuses to send %s", async (_, schema, medium, value) => {
    const send = medium === "json" ? codecs.serializer(schema) : codecs.encoder(schema, medium);
    expect(await outcomeOf(() => send(value))).toEqual({
      issues: [expect.stringContaining("Another option of the union would read this as a different value")],
    });
  });
});

test.each(LOOKALIKES)("start-up warns of %s", (_, schema, medium) => {
  expect(schemaWarningOf(schema, medium)).toContain("has a union whose options look alike on the wire");
});

test.each<[any, any]>([
  [z.int().or(z.uuid()), "text"],
  [z.int().or(z.literal("all")), "text"],
  [z.int().or(Postcode), "json"],
  [z.date().or(z.email()), "json"],
  [Brief.or(Full), "json"],
])("start-up doesn't warn of options that can be told apart (%#)", (schema, medium) => {
  expect(schemaWarningOf(schema, medium)).toBeUndefined();
});
