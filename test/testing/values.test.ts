import fc from "fast-check";
import { endpoint, form, header, int64, json, multipart, ndjson, ok, oneOfBody, query, sse } from "tapir-ts";
import { handle } from "tapir-ts/server";
import { checkContract, mockEndpoints } from "tapir-ts/testing";
import { expect, test } from "vitest";
import * as z from "zod";
import { formCases, jsonCases, textCases } from "../support/schemas.js";
import { start } from "../support/server.js";

// Both generators at once: the server refuses a generated input that doesn't fit, and the client a mock's answer.
async function statusesOf(api, runs) {
  await using server = await start(mockEndpoints(api));
  return (await checkContract(api, { baseUrl: server.url, seed: 1, runs })).statuses;
}

const echoing = (path, schema) =>
  endpoint
    .post(`/${path}/{n}`, { n: z.int() })
    .in({ value: json(schema) })
    .out(json(z.object({ made: schema })));

const Category = z.object({
  name: z.string(),
  get parent() {
    return Category.optional();
  },
});
const Expression = z.lazy(() => z.union([z.int(), z.object({ left: Expression, right: Expression })]));

function chain(length) {
  const first = z.lazy(() => schema);
  const schema = Array.from({ length }).reduce<any>(
    (next) => z.object({ next }),
    z.object({ again: first.optional() }),
  );
  return schema;
}

const FORMATS =
  "email url httpUrl hostname uuid uuidv7 guid ulid nanoid cuid2 ipv4 ipv6 cidrv4 cidrv6 mac e164 base64 base64url hex jwt emoji";

test.each(
  Object.entries({
    formats: z.object(Object.fromEntries(FORMATS.split(" ").map((name) => [name, Reflect.get(z, name)()]))),
    "ISO texts": z.tuple([
      z.iso.date(),
      z.iso.time({ precision: -1 }),
      z.iso.datetime({ precision: 0 }),
      z.iso.datetime({ offset: true }),
      z.iso.duration(),
    ]),
    "an address with a domain": z.tuple([
      z.email().endsWith("@corp.example"),
      z.url({ protocol: /^wss$/, hostname: /^chat\.example$/ }),
    ]),
    "a pattern with lookaheads": z.string().regex(/^(?=.*\d)(?=.*[A-Z])\w{8,20}$/),
    "a pattern and a length": z
      .string()
      .regex(/^[A-Z]+$/)
      .length(3),
    "a long text": z.string().min(2000),
    "narrow numbers": z.tuple([z.number().gt(0).lt(0.001), z.int().multipleOf(7).min(1e6), z.int().max(-5)]),
    "far bigints and dates": z.tuple([z.bigint().min(10n ** 30n), z.date().max(new Date("1900-01-01"))]),
    "64-bit integers": z.tuple([int64(), int64().min(2n ** 60n)]),
    "a long list": z.array(z.boolean()).min(40),
    "distinct items": z.array(z.enum(["a", "b", "c"])).refine((list) => new Set(list).size === list.length),
    "fields in order": z.object({ from: z.date(), to: z.date() }).refine(({ from, to }) => from < to),
    "one of two fields": z
      .object({ a: z.int().optional(), b: z.int().optional() })
      .refine(({ a, b }) => (a === undefined) !== (b === undefined)),
    "an async refinement": z.int().refine(async (n) => n % 2 === 0),
    "a record of known keys": z.record(z.enum(["a", "b"]), z.int()),
    "an intersection": z.object({ a: z.int() }).and(z.object({ b: z.string() })),
    "a field that never is": z.object({ gone: z.never().optional() }),
    "a cycle with a long way out": chain(12),
    recursion: z.tuple([Category, Expression]),
  }),
)("values fit %s", async (_, schema) => {
  expect(await statusesOf({ call: echoing("a", schema) }, 20)).toEqual({ call: { 200: 20 } });
});

test.each([
  ["JSON", jsonCases(), echoing],
  [
    "a query",
    textCases(),
    (path, schema) =>
      endpoint
        .get(`/${path}`)
        .in({ value: query(schema) })
        .out(200),
  ],
  [
    "a form",
    formCases(),
    (path, schema) =>
      endpoint
        .post(`/${path}`)
        .in({ value: form(schema) })
        .out(200),
  ],
])("values fit arbitrary schemas in %s", async (_, cases, describe) => {
  const samples = fc.sample(cases, { seed: 1, numRuns: 25 });
  const api = Object.fromEntries(
    samples.map(({ label, schema }, at) => [`${at}: ${label}`.replaceAll(".", " "), describe(at, schema)]),
  );
  expect(Object.values(await statusesOf(api, 8))).toEqual(samples.map(() => ({ 200: 8 })));
});

const Payment = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("card"), last4: z.string().regex(/^\d{4}$/) }),
  z.object({ kind: z.literal("bank"), account: z.object({ number: z.int(), holders: z.array(z.string()) }) }),
]);
const Order = z.object({
  items: z.array(z.object({ price: z.int(), tags: z.array(z.string()).optional() })),
  notes: z.union([z.record(z.string(), z.string()), z.literal("")]).optional(),
});

test.each(
  Object.entries({
    "a union as a form": { value: form(Payment) },
    "a union as a multipart body": { value: multipart(Payment) },
    "a union as a deep object": { value: query(Payment, { style: "deepObject" }) },
    "a form in brackets": { value: form(Order, { style: "deepObject" }) },
    "lists in a deep object": { value: query(Order, { style: "deepObject" }) },
    "one value or a list": { value: query(z.union([z.int(), z.array(z.int())])) },
    "an HTTP date": { value: header("if-modified-since", z.date()) },
    "raw JSON": { value: json(Order, { raw: true }) },
    "a schema for each media type": { value: oneOfBody(json(Order), form(Payment), ndjson(z.int())) },
  }),
)("inputs fit %s", async (_, inputs: any) => {
  const call = endpoint
    .post("/")
    .in(inputs)
    .out(oneOfBody(json(Payment), sse(Order, { done: "[DONE]" })));
  expect(await statusesOf({ call }, 25)).toEqual({ call: { 200: 25 } });
});

test("inputs include the examples, the bounds and absence, and pass through a transform", async () => {
  const find = endpoint.get("/find").in({
    limit: query(z.int().min(1).max(1000).optional()),
    id: query(z.uuid().meta({ examples: ["00000000-0000-4000-8000-000000000001"] })),
    page: query(z.string().transform(Number).pipe(z.int().min(1))),
  });
  const seen: any[] = [];
  await using server = await start(handle(find, (input) => (seen.push(input), ok())));
  await checkContract(find, { baseUrl: server.url, seed: 1, runs: 150 });
  expect(seen.map(({ limit }) => limit)).toEqual(expect.arrayContaining([undefined, 1, 1000]));
  expect(seen.map(({ id }) => id)).toContain("00000000-0000-4000-8000-000000000001");
  expect(new Set(seen.map(({ page }) => page)).size).toBeGreaterThan(10);
});
