import { describe, expect, test } from "vitest";
import * as z from "zod";
import { schemaFaultOf } from "../../src/codec/soundness.js";
import { outcomeOf, servers } from "./sides.js";

const day = new Date("2026-03-01T12:00:00Z");
const DAY = '"2026-03-01T12:00:00.000Z"';

describe.each(servers)("%s codecs", (_, server) => {
  const write = (schema, value) => outcomeOf(() => server.serializer(schema)(value));

  test.each<[any, unknown]>([
    [z.coerce.date(), null],
    [z.coerce.date(), true],
    [z.coerce.number(), null],
    [z.coerce.number(), " "],
    [z.coerce.number(), []],
    [z.coerce.number(), "9007199254740993"],
    [z.coerce.bigint(), ""],
    [z.coerce.string(), undefined],
    [z.coerce.string(), null],
    [z.coerce.string(), { a: 1 }],
    [z.coerce.boolean(), null],
    [z.coerce.boolean(), "false"],
    [z.string().pipe(z.coerce.date()), null],
    [z.string().pipe(z.coerce.number()), null],
  ])("coercion invents no value (%#)", async (schema, value) => {
    expect(await write(z.object({ field: schema }), { field: value })).toEqual({
      issues: [expect.stringMatching(/^\/field: Invalid input: expected/)],
    });
  });

  test.each<[any, unknown, string]>([
    [z.coerce.date(), "2026-03-01T12:00:00Z", DAY],
    [z.coerce.date().nullable(), null, "null"],
    [z.coerce.number(), "12.50", "12.5"],
    [z.coerce.number(), 3n, "3"],
    [z.coerce.bigint(), 3, '"3"'],
    [z.coerce.string(), 3, '"3"'],
    [z.coerce.string(), new URL("https://example.com"), '"https://example.com/"'],
    [z.coerce.boolean(), 0, "false"],
  ])("coercion still reads another spelling of the value (%#)", async (schema, value, text) => {
    expect(await write(schema, value)).toEqual({ value: text });
  });

  test.each<[string, unknown]>([
    ["inherited", Object.assign(Object.create({ toJSON: () => "hidden" }), { secret: 1 })],
    ["not enumerable", Object.defineProperty({ secret: 1 }, "toJSON", { value: () => "hidden" })],
    ["on a list", Object.assign([1], { toJSON: () => "hidden" })],
  ])("a loose object's member is written by its toJSON, %s", async (_, member) => {
    const schema = z.looseObject({ at: z.date() }).refine(() => true);
    expect(await write(schema, { at: day, member })).toEqual({ value: `{"at":${DAY},"member":"hidden"}` });
  });

  test("a refinement that changes its argument doesn't change what is sent", async () => {
    const schema = z.array(z.int()).refine((list) => list.sort((a, b) => a - b));
    expect(await write(schema, [2, 1])).toEqual({ value: "[2,1]" });
  });

  test("a record's refinement runs though a key is dropped", async () => {
    const schema = z.record(z.enum(["a"]), z.date()).refine(() => false, "never");
    expect(await write(schema, { a: day, extra: 1 })).toEqual({ issues: [": never"] });
  });

  test("an overwrite changes what is sent", async () => {
    const schema = z.array(z.date()).overwrite((list) => list.slice(0, 1));
    expect(await write(schema, [day, day])).toEqual({ value: `[${DAY}]` });
  });

  test("both sides of an intersection are sent when each is refined", async () => {
    const [From, To] = [z.object({ from: z.date() }), z.object({ to: z.date() })];
    const schema = From.refine(() => true).and(To.refine(() => true));
    expect(await write(schema, { from: day, to: day })).toEqual({ value: `{"from":${DAY},"to":${DAY}}` });
  });

  test.each(["9999-12-31T23:59:59.999-05:00", "9999-12-31T23:59:59.999-23:59", "0000-01-01T00:00:00+14:00"])(
    "%s is sent back as the same instant",
    async (text) => {
      const read = server.decoder(z.date(), "json");
      expect(read(JSON.parse((await write(z.date(), read(text))).value))).toEqual(new Date(text));
    },
  );

  test("z.fromJSONSchema's checks hold for an output", async () => {
    const tags = { type: "array", items: { type: "string" }, uniqueItems: true } as const;
    const schema = z.fromJSONSchema({ type: "object", properties: { tags }, minProperties: 1 });
    expect(schemaFaultOf(schema, { medium: "json", output: true })).toBeUndefined();
    expect(await write(schema, { tags: ["a", "b"] })).toEqual({ value: '{"tags":["a","b"]}' });
    expect(await write(schema, { tags: ["a", "a"] })).toEqual({
      issues: [expect.stringMatching(/^\/tags\/1: Array items must be unique/)],
    });
    expect((await write(schema, {})).issues).toHaveLength(1);
  });
});
