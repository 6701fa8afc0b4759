import { Validator } from "@seriousme/openapi-schema-validator";
import { fullFormats } from "ajv-formats/dist/formats.js";
import fc from "fast-check";
import { endpoint, json, ok, query } from "tapir-ts";
import { handle, serve } from "tapir-ts/server";
import { Pool } from "undici";
import { afterAll, describe, expect, test } from "vitest";
import * as z from "zod";
import { jsonCases, nearly, sampled, textCases } from "../support/schemas.js";
import { documentOf } from "./documents.js";
import { validatorFor } from "./validator.js";

// Generated schemas are served, and ajv judges by the document what the server sends and takes.

const seed = Number(process.env.SEED ?? 1);
const coercing = (cases) => cases.filter(({ label }) => label.includes("coerce"));
const bodies = [
  ...fc.sample(sampled(jsonCases()), { seed, numRuns: 100 }),
  ...fc.sample(sampled(coercing(jsonCases())), { seed, numRuns: 10 }),
];
const parameters = fc.sample(sampled(textCases()), { seed, numRuns: 50 });

// `z.coerce` is the user's wish to take more than the type says. The mark excuses that place, and none around it.
const [coerced] = fc.sample<any>(coercing(jsonCases({}, 0)), { seed, numRuns: 1 });
z.globalRegistry.add(coerced.schema, { "x-coerced": true });

const endpoints = [
  ...bodies.flatMap(({ schema, valid, nearlyValid }, at) => [
    handle(
      endpoint
        .get(`/body/${at}`)
        .in({ pick: query(z.int()) })
        .out(json(schema)),
      ({ pick }) => ok([...valid, ...nearlyValid][pick]),
    ),
    handle(endpoint.post(`/body/${at}`).in({ value: json(schema) }), () => ok()),
  ]),
  ...parameters.map(({ schema }, at) =>
    handle(endpoint.get(`/query/${at}`).in({ q: query(schema) }), () => ok()),
  ),
];
const server = await serve({ endpoints, port: 0, logger: false });
const pool = new Pool(server.url, { connections: 4 });
afterAll(() => pool.close().then(server.close));

async function send(path, body?) {
  const headers = { "content-type": "application/json" };
  const response = await pool.request({ path, method: body ? "POST" : "GET", headers, body });
  return { status: response.statusCode, text: await response.body.text() };
}

/** For each body: what the server sent, and how it answered those values and ones with a place changed. */
const traffic = await Promise.all(
  bodies.map(async ({ label }, at) => {
    const url = `/body/${at}`;
    const answers = await Promise.all(Array.from({ length: 10 }, (_, pick) => send(`${url}?pick=${pick}`)));
    const sent = answers
      .filter(({ status, text }) => status === 200 && text)
      .map(({ text }) => JSON.parse(text));
    const changed = sent.slice(0, 4).flatMap((value) => fc.sample(nearly(value), { seed, numRuns: 4 }));
    const texts = [...sent, ...changed].map((value) =>
      JSON.stringify(value, (_, item) => (typeof item === "bigint" ? Number(item) : item)),
    );
    // The server passes over a key named __proto__, whatever the schema.
    const received = await Promise.all(
      [...new Set(texts.filter((text) => text && !text.includes("__proto__")))].map(async (body) => {
        return { value: JSON.parse(body), taken: (await send(url, body)).status === 204 };
      }),
    );
    return { label, url, sent, received };
  }),
);

/** The server also takes a day alone for a date. */
const isTime = (fullFormats["date-time"] as any).validate;
const formats = { "date-time": (text) => isTime(text) || isTime(`${text}T00:00:00Z`) };
/** What JSON Schema can't say, so that the server refuses more than the document. */
const UNSAID = {
  "3.1": /refine|trim|date\.min|int64|stringbool|codec|record\(int/,
  "3.0": /refine|trim|date\.min|int64|stringbool|codec|record\(|tuple|\.and\(/,
};

describe.for(["3.1", "3.0"])("OpenAPI %s", (openapi) => {
  const document = documentOf(endpoints, { openapi });
  const compile = validatorFor(document);
  const compileBody = validatorFor(document, { formats, coerces: true });
  const compileParameter = validatorFor(document, { formats });
  const schemaIn = ({ content }) => content["application/json"].schema;
  const requests = traffic.flatMap(({ label, url, received }) => {
    const fits = compileBody(schemaIn(document.paths[url].post.requestBody));
    return received.map(({ value, taken }) => ({ label, value, taken, fits: fits(value) }));
  });

  test("the document is valid", async () => {
    expect(await new Validator().validate(document)).toEqual({ valid: true });
  });

  test("what the server sends fits the document", () => {
    const responses = traffic.flatMap(({ label, url, sent }) => {
      const fits = compile(schemaIn(document.paths[url].get.responses[200]));
      return sent.map((value) => ({ label, value, fits: fits(value) }));
    });
    expect(responses.length).toBeGreaterThan(200);
    expect(responses.filter(({ fits }) => !fits)).toEqual([]);
  });

  test("a body that the document rejects, the server refuses", () => {
    const rejected = requests.filter(({ fits }) => !fits);
    expect(rejected.length).toBeGreaterThan(200);
    expect(rejected.filter(({ taken }) => taken)).toEqual([]);
  });

  test("a body that the document accepts, the server takes", () => {
    const accepted = requests.filter(({ fits, label }) => fits && !UNSAID[openapi].test(label));
    expect(accepted.length).toBeGreaterThan(100);
    expect(accepted.filter(({ taken }) => !taken)).toEqual([]);
  });

  test("a parameter is required exactly if the server needs it, and what the document rejects is refused", async () => {
    const texts = [
      ["a"],
      ["1"],
      ["-2"],
      ["1.5"],
      ["101"],
      ["9007199254740992"],
      ["true"],
      ["abcd"],
      ["2026-02-30"],
      ["1", "a"],
      ["a", "a", "a", "a"],
    ];
    const checks = parameters.map(async ({ label }, at) => {
      const [{ required = false, schema }] = document.paths[`/query/${at}`].get.parameters;
      const fits = compileParameter(schema);
      const takes = async (given) =>
        (await send(`/query/${at}?${given.map((text) => `q=${text}`).join("&")}`)).status === 204;
      const rejected = texts.filter((given) => !readingsOf(given).some((value) => fits(value)));
      const taken = await Promise.all(rejected.map(async (q) => ((await takes(q)) ? [q] : [])));
      return {
        label,
        misjudged: required === (await takes([])),
        taken: taken.flat(),
        count: rejected.length,
      };
    });
    const results = await Promise.all(checks);
    expect(results.reduce((sum, { count }) => sum + count, 0)).toBeGreaterThan(200);
    expect(results.filter(({ misjudged, taken }) => misjudged || taken.length > 0)).toEqual([]);
  });
});

/** Every value that some texts could spell. The server also reads 1 as true. */
function readingsOf(texts) {
  const scalars = (text) => [
    text,
    ...(/^[-\d.]+$/.test(text) && Number(text) ? [Number(text)] : []),
    ...(/^(1|true)$/.test(text) ? [true] : []),
  ];
  const lists = texts.reduce(
    (heads, text) => heads.flatMap((head) => scalars(text).map((item) => [...head, item])),
    [[]],
  );
  return texts.length === 1 ? [...lists, ...lists.flat()] : lists;
}
