import { randomUUID } from "node:crypto";
import { bigint, jsonb, pgEnum, pgTable, serial, text, timestamp, uuid, varchar } from "drizzle-orm/pg-core";
import { createSelectSchema } from "drizzle-zod";
import { afterEach, expect, test, vi } from "vitest";
import * as z from "zod";
import { generatedCodecs } from "../../../src/codec/generated/index.js";
import { outcomeOf } from "../sides.js";

const codecs = generatedCodecs("server");
const decode = (schema, wire) => outcomeOf(() => codecs.decoder(schema, "json")(wire));
const serialize = (schema, value) => outcomeOf(() => codecs.serializer(schema)(value));
const spy = (run: (...given: any[]) => any) => vi.fn<(...given: any[]) => any>(run);

afterEach(() => vi.restoreAllMocks());

/** A schema that counts how often zod parses it. Generated code never has zod parse a string. */
function watched() {
  const schema = z.string();
  return { schema, parses: vi.spyOn(schema._zod, "run") };
}

const Cents = z.codec(z.int(), z.bigint(), { decode: BigInt, encode: Number });

test.each<[string, any, unknown, unknown?]>([
  ["a codec", Cents, 5, 5n],
  ["a pipe", z.string().pipe(z.email()), "a@example.com"],
  ["a refined object", z.object({ a: z.int() }).refine(({ a }) => a > 0), { a: 1 }],
  ["a superRefine", z.array(z.int()).superRefine(() => {}), [1]],
  ["a refinement in a union", z.int().refine(Boolean).or(z.string()), 1],
  ["a catch", z.int().catch(0), 1],
  ["a prefault", z.int().prefault(0), 1],
  ["an intersection", z.object({ a: z.int() }).and(z.object({ b: z.int() })), { a: 1, b: 2 }],
  ["an exclusive union", z.xor([z.int(), z.boolean()]), 1],
  ["a template", z.templateLiteral(["v", z.int()]).refine(Boolean), "v1"],
  ["a record with numbers for keys", z.record(z.int(), z.int()), { 1: 2 }],
])("%s doesn't send the fields beside it to zod", async (_, field, wire, value = wire) => {
  const name = watched();
  const schema = z.array(z.object({ name: name.schema, field }).refine((item) => item.name === "a"));
  expect(await decode(schema, [{ name: "a", field: wire }])).toEqual({
    value: [{ name: "a", field: value }],
  });
  expect(await serialize(schema, [{ name: "a", field: value }])).toEqual({
    value: JSON.stringify([{ name: "a", field: wire }]),
  });
  expect(name.parses).not.toHaveBeenCalled();
});

test("nor does a table from drizzle-zod", async () => {
  const table = pgTable("books", {
    id: serial().primaryKey(),
    key: uuid().notNull(),
    title: varchar({ length: 200 }).notNull(),
    genre: pgEnum("genre", ["fiction", "travel"])(),
    tags: text().array(),
    sold: bigint({ mode: "bigint" }),
    details: jsonb(),
    added: timestamp(),
  });
  const name = watched();
  const schema = createSelectSchema(table).extend({ name: name.schema });
  const wire = {
    id: 1,
    key: randomUUID(),
    title: "a",
    genre: null,
    tags: ["b"],
    sold: "7",
    details: { pages: [1] },
    added: "2026-03-01T00:00:00.000Z",
    name: "a",
  };
  const value = { ...wire, sold: 7n, added: new Date(wire.added) };
  expect([await decode(schema, wire), await serialize(schema, value)]).toEqual([
    { value },
    { value: JSON.stringify(wire) },
  ]);
  expect(name.parses).not.toHaveBeenCalled();
});

test("a refinement on what is sent is shown the stripped value, with its defaults and its dates", async () => {
  const check = spy(() => true);
  const schema = z
    .object({ at: z.date(), price: Cents, by: z.object({ id: z.uuid().default(randomUUID) }) })
    .refine(check);
  const { value: text } = await serialize(schema, { at: new Date(0), price: 5n, by: { password: "x" } });
  expect(check.mock.calls).toEqual([[{ at: new Date(0), price: 5n, by: { id: JSON.parse(text).by.id } }]]);
});

test("a refusal doesn't parse again the items that fit", async () => {
  const [name, check] = [watched(), spy(() => true)];
  const lines = z.array(z.object({ name: name.schema, count: z.int().refine(check) }));
  const schema = z.object({ old: lines, new: lines });
  const good = Array.from({ length: 50 }, (_, count) => ({ name: "a", count }));
  const { issues } = await decode(schema, { old: good, new: [...good, { name: 1, count: 1 }] });
  expect(issues).toEqual(["/new/50/name: Invalid input: expected string, received number"]);
  expect([name.parses.mock.calls.length, check.mock.calls.length]).toEqual([1, 101]);
});

test("a function that refuses is called once, and its issues are zod's", async () => {
  const check = spy((_, context) => context.addIssue({ message: "taken", path: ["name"] }));
  const convert = spy((_, context) => context.addIssue("unknown") ?? z.NEVER);
  expect(await decode(z.object({ name: z.string() }).superRefine(check), { name: "a" })).toEqual({
    issues: ["/name: taken"],
  });
  expect(await decode(z.object({ id: z.int().transform(convert) }), { id: 1 })).toEqual({
    issues: ["/id: unknown"],
  });
  expect([check.mock.calls.length, convert.mock.calls.length]).toEqual([1, 1]);
});

test("a function that turns out to return a promise is awaited, and none is called twice", async () => {
  const [makeId, upper, check] = [spy(randomUUID), spy((name) => name.toUpperCase()), spy(() => true)];
  const find = spy((id) => (id === 2 ? Promise.resolve(`user ${id}`) : `cached ${id}`));
  const Item = z.object({ key: z.uuid().default(makeId), name: z.string().transform(upper) }).refine(check);
  const schema = z.object({ item: Item, users: z.array(z.int().transform(find)) });
  const { value } = await decode(schema, { item: { name: "a" }, users: [1, 2, 3] });
  expect(value).toEqual({
    item: { key: makeId.mock.results[0]?.value, name: "A" },
    users: ["cached 1", "user 2", "cached 3"],
  });
  expect([makeId, upper, check, find].map(({ mock }) => mock.calls.length)).toEqual([1, 1, 1, 3]);
});

test("what a check reports after it has waited is not lost", async () => {
  const schema = z.string().check(async ({ value, issues }) => {
    await Promise.resolve();
    issues.push({ code: "custom", message: "taken", input: value });
  });
  expect(await decode(z.array(schema.superRefine(() => {})), ["a"])).toEqual({ issues: ["/0: taken"] });
  const late = z
    .string()
    .superRefine((_, context) => Promise.resolve().then(() => context.addIssue("taken")));
  expect(await serialize(z.array(late), ["a"])).toEqual({ issues: ["/0: taken"] });
});

test("a transform that changes its argument does so once, though a later function waits", async () => {
  const Order = z.object({ lines: z.string().transform((lines) => lines.split(",")) }).transform((order) => {
    order.lines.push("postage");
    return Object.assign(order, { count: order.lines.length });
  });
  const schema = Order.refine(() => Promise.resolve(true));
  expect(await decode(schema, { lines: "a,b" })).toEqual({
    value: { lines: ["a", "b", "postage"], count: 3 },
  });
});

test("a user's error or rejection reaches the caller", async () => {
  const error = new Error("down");
  const rejecting = z.array(z.int().refine(() => Promise.reject(error)));
  const throwing = z.array(
    z.int().transform(() => {
      throw error;
    }),
  );
  await expect(decode(rejecting, [1])).rejects.toBe(error);
  await expect(decode(throwing, [1])).rejects.toBe(error);
});

test("a refinement runs once though the generated code gives up after reaching it", async () => {
  const check = spy(() => true);
  const schema = z.object({ a: z.int().refine(check), b: z.array(z.unknown()) });
  expect(await serialize(schema, { a: 1, b: [() => 0] })).toEqual({ value: '{"a":1,"b":[null]}' });
  expect(check).toHaveBeenCalledOnce();
});
