import fc from "fast-check";
import {
  cookie,
  endpoint,
  form,
  header,
  json,
  multipart,
  ndjson,
  ok,
  query,
  setCookie,
  sse,
  text,
  verify,
} from "tapir-ts";
import { createClient } from "tapir-ts/client";
import { handle } from "tapir-ts/server";
import { expect, test } from "vitest";
import * as z from "zod";
import { formCases, jsonCases, sampled, textCases } from "../../support/schemas.js";
import { start } from "../../support/server.js";
import { collect } from "../served.js";

// For generated endpoints and values, what the client sends is what the logic gets, and the reverse.

const SEED = Number(process.env.SEED ?? 20_260_301);
const ENDPOINTS = Number(process.env.RUNS ?? 30);
const options = { codecs: false };

const same = (value) => value;
const items = { wrap: (value) => [value, value], unwrap: async (given) => (await collect(given))[1] };
const events = { wrap: (data) => [{ data }], unwrap: async (given) => (await collect(given))[0].data };
const cookies = {
  wrap: (value) => (value === undefined ? value : { value }),
  unwrap: (given) => given?.value,
};

const input = (part) => (schema, path) => endpoint.post(path).in({ value: part(schema) });
const output = (part) => (schema, path) => endpoint.post(path).out(part(schema));
const both = (part) => (schema, path) => input(part)(schema, path).out(part(schema));
const styled = (style, explode?) => input((schema) => query(schema, { style, explode }));
// Text has no types, so where a schema takes anything, a number arrives as a string.
const typedCases = jsonCases(options).filter(({ label }) => !/unknown|any|json|loose/i.test(label));
const inField = (cases) =>
  cases.map(({ label, schema, valid }) => ({
    label,
    schema: z.object({ it: schema }),
    valid: valid.map((it) => (it === undefined ? {} : { it })),
  }));

// `total` says that the wire has a form for every value. Elsewhere the sender may refuse one, and never sends another.
const PLACES: [string, any, any, any?][] = [
  ["JSON", both(json), jsonCases(options), { total: true }],
  ["NDJSON", both(ndjson), jsonCases(options), { total: true, ...items }],
  ["events", output(sse), jsonCases(options), { total: true, ...events }],
  ["a form", both(form), formCases(options)],
  ["multipart", both(multipart), formCases(options)],
  ["text", both(text), textCases(options)],
  ["a query", styled("form"), textCases(options)],
  ["a query's object", styled("form"), formCases(options)],
  ["a comma-separated query", styled("form", false), fc.oneof(textCases(options), formCases(options))],
  ["a spaceDelimited query", styled("spaceDelimited"), fc.oneof(textCases(options), formCases(options))],
  ["a pipeDelimited query", styled("pipeDelimited"), fc.oneof(textCases(options), formCases(options))],
  ["a deepObject query", styled("deepObject"), formCases(options)],
  ["a deepObject query of any shape", styled("deepObject"), typedCases],
  ["a form's field of any shape", both(form), inField(typedCases)],
  ["a deepObject form", both((schema) => form(schema, { style: "deepObject" })), inField(typedCases)],
  ["a header", both((schema) => header("x-it", schema)), fc.oneof(textCases(options), formCases(options))],
  ["an exploded header", both((schema) => header("x-it", schema, { explode: true })), formCases(options)],
  ["a cookie", input(cookie), fc.oneof(textCases(options), formCases(options))],
  ["a cookie that is set", output((schema) => setCookie("it", schema)), textCases(options), cookies],
  [
    "a capture",
    (value, path) => endpoint.post(`${path}/{value}`, { value }),
    fc.oneof(textCases(options), formCases(options)),
  ],
];

test.each(PLACES)(
  "values cross %s unchanged",
  async (_, describe, cases, { total, wrap = same, unwrap = same } = {}) => {
    const sound = sampled(cases).filter(({ schema }) => verify({ it: describe(schema, "/it") }).length === 0);
    const samples = fc.sample(sound, { seed: SEED, numRuns: ENDPOINTS });
    const api = samples.map(({ schema }, at) => describe(schema, `/${at}`));
    let [sent, got]: any[] = [];
    const logic = async (given) => {
      if ("value" in given) got = await unwrap(given.value);
      return ok(wrap(sent));
    };
    await using server = await start(api.map((each) => handle(each, logic)));

    const refusedToSend = ({ kind, status }) =>
      kind === "input" || (status === 500 && server.logs.at(-1).err.code === "INVALID_RESULT");
    let crossed = 0;
    for (const [at, { label, schema, valid }] of samples.entries()) {
      const { inputs, successes } = api[at].definition;
      const call: any = createClient(api[at], { baseUrl: server.url });
      for (sent of valid) {
        const [expected, where] = [
          z.parse(schema, structuredClone(sent)),
          `${label} with ${fc.stringify(sent)}`,
        ];
        const result = await call({ value: wrap(sent) }).catch((cause) => {
          if (total || !refusedToSend(cause)) throw new Error(where, { cause });
        });
        if (!result) continue;
        const arrived = inputs.length > 0 ? [got] : [];
        if (successes[0].slots.length > 0) arrived.push(await unwrap(result.value));
        for (const value of arrived) expect({ where, value }).toEqual({ where, value: expected });
        crossed += Math.min(1, arrived.length);
      }
    }
    expect(crossed).toBeGreaterThan(ENDPOINTS);
  },
);
