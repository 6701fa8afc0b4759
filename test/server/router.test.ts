import fc from "fast-check";
import { fastify } from "fastify";
import { endpoint, json, ok, verify } from "tapir-ts";
import { toFetchHandler } from "tapir-ts/fetch";
import { handle, toFastify } from "tapir-ts/server";
import { expect, test } from "vitest";
import * as z from "zod";

const template = fc
  .tuple(fc.array(fc.constantFrom("a", "b", "{}", "{}.json", "v{}"), { maxLength: 3 }), fc.boolean())
  .map(([segments, rest]) => [
    ...segments.map((text, at) => text.replace("{}", `{p${at}}`)),
    ...(rest ? ["{*rest}"] : []),
  ])
  .map((segments) => `/${segments.join("/")}`);
const described = fc
  .tuple(fc.constantFrom("get", "post"), template)
  .map(([method, path]) => endpoint[method](path).out(json(z.unknown())));
// Fastify gives the spelling with a last slash or an empty rest to whichever route comes first, so those are left out.
const path = fc
  .array(fc.constantFrom("a", "b", "c", "x.json", "v1", "a%2Fb", "%E6%97%A5"), { minLength: 1, maxLength: 4 })
  .map((segments) => `/${segments.join("/")}`);

test("our router and Fastify's lead a request to the same endpoint, with the same captures", async () => {
  const apis = fc.array(described, { minLength: 1, maxLength: 6 }).filter((api) => verify(api).length === 0);
  const calls = fc.array(fc.tuple(fc.constantFrom("GET", "POST"), path), { minLength: 20, maxLength: 20 });
  const samples = fc.sample(fc.tuple(apis, calls), { seed: 20_261_223, numRuns: 60 });
  // One app with a prefix for each API, since most of the time would go to starting apps.
  await using app = fastify();
  const cases = samples.map(([api, requests], index) => {
    const prefix = `/api${index}`;
    const endpoints = api.map((each) => handle(each, (input) => ok([each.show(), input])));
    app.register(toFastify(endpoints, { reject: true }), { prefix });
    return {
      prefix,
      requests,
      ours: toFetchHandler(endpoints, { prefix }),
      shown: api.map((each) => each.show()),
    };
  });
  for (const { prefix, requests, ours, shown } of cases) {
    for (const [method, url] of requests) {
      const response = await ours(new Request(`http://localhost${prefix}${url}`, { method }));
      const { statusCode, body } = await app.inject({ method, url: prefix + url });
      expect([response.status, await response.text()], `${method} ${url} among ${shown.join()}`).toEqual([
        statusCode,
        body,
      ]);
    }
  }
});
