import { isDeepStrictEqual } from "node:util";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { Mismatch } from "../../src/codec/mismatch.js";
import { outcomeOf, servers } from "./sides.js";

// Counts that stand for time and memory. bench/cost.mjs has the figures.

test("a mismatch is an error that takes no stack trace", () => {
  const mismatch = new Mismatch("Expected once");
  expect([mismatch instanceof Error, mismatch.message, mismatch.stack]).toEqual([
    true,
    "Expected once",
    undefined,
  ]);
});

describe.each(servers)("%s codecs", (_, server) => {
  const read = (schema, wire) => outcomeOf(() => server.decoder(schema, "json")(wire));

  test("a long key is cut short in every pointer", async () => {
    const { issues } = await read(z.record(z.string(), z.array(z.int())), {
      ["k".repeat(100_000)]: Array(50).fill(""),
    });
    expect(issues).toHaveLength(20);
    expect(issues?.[19]).toBe(`/${"k".repeat(80)}…/19: Invalid input: expected number, received string`);
  });

  test("a long path and a long enum are cut short", async () => {
    const Zone = z.enum(Intl.supportedValuesOf("timeZone"));
    const Deep = z.lazy(() => z.object({ next: Deep.optional(), zone: Zone.optional() }));
    let value: object = { zone: "Nowhere" };
    for (let level = 0; level < 100; level++) value = { next: value };
    expect((await read(Deep, value)).issues).toEqual([
      expect.stringMatching(/^(\/next){40}…: Invalid option.{1,200}…$/),
    ]);
  });

  const numbers = Array.from({ length: 6000 }, (_, index) => index);
  const keyed = Object.fromEntries(numbers.map((n) => [`k${n}`, n]));

  describe.each<[string, (item) => any, unknown, string]>([
    ["a list", (item) => z.array(item), numbers, "/5999"],
    [
      "lists in a list",
      (item) => z.array(z.array(item)),
      [[0], numbers.slice(1, 3000), numbers.slice(3000)],
      "/2/2999",
    ],
    ["a tuple's rest", (item) => z.tuple([z.int()], item), numbers, "/5999"],
    ["a record", (item) => z.record(z.string(), item), keyed, "/k5999"],
    ["a catchall", (item) => z.object({}).catchall(item), keyed, "/k5999"],
  ])("async refinements on %s", (_, make, value, last) => {
    test("wait a bounded number at a time, and the collection's own sees every item", async () => {
      let [waiting, most] = [0, 0];
      const item = z.int().refine(async () => {
        most = Math.max(most, ++waiting);
        await new Promise(setImmediate);
        return waiting--;
      });
      const schema = make(item).refine((all) => isDeepStrictEqual(all, value));
      expect(await read(schema, value)).toEqual({ value });
      expect(JSON.parse((await server.serializer(schema)(value)) as string)).toEqual(value);
      expect(most).toBeLessThan(1010);
    });

    test("name a late item that fails, and stop once enough have", async () => {
      const late = z.int().refine(async (n) => n !== 5999, "taken");
      expect(await read(make(late), value)).toEqual({ issues: [`${last}: taken`] });
      let looks = 0;
      expect((await read(make(z.int().refine(async () => ++looks < 0)), value)).issues).toHaveLength(20);
      expect(looks).toBeLessThan(2100);
    });
  });

  test("a list over its size is refused before any refinement runs", async () => {
    let looks = 0;
    const schema = z.array(z.int().refine(async () => ++looks)).max(3);
    expect([await read(schema, numbers), looks]).toEqual([
      { issues: [expect.stringContaining("Too big")] },
      0,
    ]);
  });

  test("the refinements of a recursive output share one copy of it", async () => {
    const seen: any[] = [];
    const Node = z
      .object({ at: z.date(), next: z.lazy(() => Node).optional() })
      .refine((node) => seen.push(node));
    const at = new Date(0);
    await server.serializer(Node)({ at, next: { at, next: { at } } });
    expect(seen).toHaveLength(3);
    expect(seen[2].next.next).toBe(seen[0]);
  });
});
