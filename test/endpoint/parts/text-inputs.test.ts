import { cookie, endpoint, form, header, int64, json, multipart, ok, query } from "tapir-ts";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { WAYS } from "../../support/server.js";
import { MULTIPART, named, parts, served, typed } from "../served.js";

const FORM = "application/x-www-form-urlencoded";
const Piped = z.preprocess((text: string) => text.split("|"), z.array(z.int()));
const Filter = z.object({
  ids: z.array(z.int()).optional(),
  since: z.date(),
  by: z.object({ name: z.string() }),
});
const FromJson = z.preprocess((text: string) => JSON.parse(text), Filter);
const filter = { ids: [], since: new Date(0), by: { name: "Ada" } };

/** Each place that holds text: its part, and the request that sends a text there. */
const PLACES: [string, (schema) => any, (text) => [string, object?]][] = [
  ["a query", (schema) => query("it", schema), (text) => [`?it=${encodeURIComponent(text)}`]],
  [
    "a delimited query",
    (schema) => query("it", schema, { explode: false }),
    (text) => [`?it=${encodeURIComponent(text)}`],
  ],
  [
    "a deep object",
    (it) => query("o", z.object({ it }), { style: "deepObject" }),
    (text) => [`?o[it]=${encodeURIComponent(text)}`],
  ],
  ["a header", (schema) => header("it", schema), (text) => ["", { headers: { it: text } }]],
  [
    "a cookie",
    (schema) => cookie("it", schema),
    (text) => ["", { headers: { cookie: `it=${encodeURIComponent(text)}` } }],
  ],
  ["a form", (it) => form(z.object({ it })), (text) => ["", typed(FORM, `it=${encodeURIComponent(text)}`)]],
  [
    "a multipart body",
    (it) => multipart(z.object({ it })),
    (text) => ["", typed(MULTIPART, parts([named("it"), text]))],
  ],
];

describe.each(PLACES)("in %s", (place, partOf, requestOf) => {
  const inObject = /deep|form|multipart/.test(place);
  async function read(schema, text) {
    await using server = await served(endpoint.post("/it").in({ value: partOf(schema) }), () => ok());
    const [search, init] = requestOf(text);
    const { status } = await server.post(`/it${search}`, init);
    if (status >= 400) return status;
    const [{ value }] = server.inputs;
    return inObject ? value : value === undefined ? {} : { it: value };
  }

  test.each<[any, string, unknown]>([
    [Piped, "1|2", [1, 2]],
    [Piped, "1", [1]],
    [Piped.optional(), "1|2", [1, 2]],
    [FromJson, JSON.stringify(filter), filter],
    [z.preprocess((text) => text, z.array(z.string())), "a", ["a"]],
    [
      z.preprocess((items: string[]) => items.flatMap((item) => item.split(",")), z.array(z.int())),
      "1,2",
      [1, 2],
    ],
  ])("a preprocess gets the text that was sent (%#)", async (schema, text, it) => {
    expect(await read(schema, text)).toEqual({ it });
  });

  test("text that a preprocess can't parse is a 400, and the function's own failure a 500", async () => {
    const broken = z.preprocess(() => Promise.reject(new Error("down")), z.string());
    expect([await read(FromJson, "{"), await read(broken, "a")]).toEqual([400, 500]);
  });

  test.each<[any, unknown]>([
    [z.email().optional(), {}],
    [z.iso.date().optional(), {}],
    [
      z
        .string()
        .refine(async (text) => text.length > 0)
        .optional(),
      {},
    ],
    [z.url().default("https://example.com"), { it: "https://example.com" }],
    [z.email().nullable(), { it: null }],
    [z.string().optional(), { it: "" }],
    [z.email(), 400],
  ])("a blank is absent only where an optional schema rejects it (%#)", async (schema, expected) => {
    expect(await read(schema, "")).toStrictEqual(expected);
  });
});

describe.each(WAYS)("under %s", (way) => {
  const taking = (inputs) => served(endpoint.get("/it").in(inputs), () => ok(), { way });

  test.each<[string, object]>([
    ["draft", { draft: true }],
    ["draft&q=a%20b", { draft: true, q: "a b" }],
    ["draft=", { draft: false }],
    ["q", { draft: false, q: "" }],
    ["n", { draft: false }],
    ["filter[open]", { draft: false, filter: { open: true } }],
  ])("?%s, where a name with no = is true for a boolean only", async (search, input) => {
    await using server = await taking({
      draft: query(z.boolean().default(false)),
      q: query(z.string().optional()),
      n: query(z.int().optional()),
      filter: query(z.object({ open: z.boolean() }).optional(), { style: "deepObject" }),
    });
    await server.get(`/it?${search}`);
    expect(server.inputs).toEqual([input]);
  });

  test("the client's values reach a preprocess that takes only text", async () => {
    await using server = await taking({ ids: query("id", Piped), filter: query(FromJson) });
    const inputs = [[1], [1, 2]].map((ids) => ({ ids, filter: { ...filter, ids: [3] } }));
    for (const input of inputs) await server.call(input);
    expect(server.inputs).toEqual(inputs);
    await server.get(`/it?filter=${encodeURIComponent(JSON.stringify(filter))}`);
    expect(server.inputs[2].ids).toEqual([]);
  });

  test("an int64 keeps its digits in a parameter and in a form of either style", async () => {
    const Ids = z.object({
      id: int64(),
      list: z.array(z.object({ id: int64() })),
      one: z.object({ id: int64() }),
    });
    const id = 9007199254740993n;
    const value = { id, list: [{ id }], one: { id } };
    const DEEP = { style: "deepObject" } as const;
    for (const part of [query(Ids, DEEP), form(Ids), form(Ids, DEEP), multipart(Ids), json(Ids)]) {
      await using server = await served(endpoint.post("/it").in({ value: part }), () => ok(), { way });
      await server.call({ value });
      expect(server.inputs).toEqual([{ value }]);
    }
  });

  test("a long key is cut short in a refusal", async () => {
    const schema = z.record(z.string(), z.array(z.int()));
    await using server = await served(endpoint.post("/it").in({ value: form(schema) }), () => ok(), { way });
    const { text, body } = await server.post("/it", typed(FORM, `${"k".repeat(20_000)}=x&`.repeat(30)));
    expect(body.errors[3].pointer).toBe(`/${"k".repeat(80)}…/3`);
    expect(text.length).toBeLessThan(5000);
  });
});
