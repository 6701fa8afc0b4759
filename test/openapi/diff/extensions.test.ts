import { endpoint, json, setCookie } from "tapir-ts";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { documentOf } from "../documents.js";
import { lines } from "./documents.js";

// What OpenAPI has no words for, toOpenApi writes as extensions. A change there can break a client too.

const sets = (cookies) =>
  endpoint
    .get("/x")
    .out(
      Object.fromEntries(
        Object.entries<any>(cookies).map(([name, schema]) => [name, setCookie(name, schema)]),
      ),
    );
const rest = (path) => endpoint.get("/x/{*path}", { path });
const capture = (path) => endpoint.get("/x/{path}", { path });
const takes = (schema) => endpoint.post("/x").in({ value: json(schema) });
const gives = (schema) => endpoint.get("/x").out(json(schema));
const theme = (...names) => z.enum(names).meta({ id: "Theme" });
const [text, texts] = [z.string(), z.array(z.string())];
const [cookie, path] = ["the cookie a of the 200 response", "the path parameter path"];
const [march, april] = ["2026-03-01T00:00:00.000Z", "2026-04-01T00:00:00.000Z"];

// What changes, the old and the new endpoint, and the changes found. The reverse of each breaks nothing.
// biome-ignore format: a table
const BREAKING: [string, any, any, string[]][] = [
  ["a cookie's values", sets({ a: theme("dark", "light") }), sets({ a: theme("dark", "light", "auto") }), [`! ${cookie} now allows "auto"`]],
  ["one cookie of two", sets({ a: text, b: text }), sets({ b: text }), [`! ${cookie} was removed`]],
  ["a cookie's presence", sets({ a: text, b: text }), sets({ a: text.optional(), b: text }), [`! ${cookie} is now optional`]],
  ["the number of segments", rest(texts), rest(texts.max(2)), [`! ${path} now has the maximum number of items 2`]],
  ["each segment", rest(texts), rest(z.array(text.max(8))), [`! each item of ${path} now has the maximum length 8`]],
  ["a rest to a capture", rest(texts.min(1)), capture(text), [`! ${path} now has the maximum number of items 1`, `! ${path} no longer allows slashes`]],
  ["a date's bound", takes(z.date().min(new Date(march))), takes(z.date().min(new Date(april))), [`! the request body changed its minimum from ${march} to ${april}`]],
  ["a bigint's bound", takes(z.bigint().max(10n)), takes(z.bigint().max(9n)), ["! the request body changed its maximum from 10 to 9"]],
  ["a bound's end", takes(z.bigint().gte(1n)), takes(z.bigint().gt(1n)), ["! the request body changed its minimum from 1 to 1 (exclusive)"]],
  ["a response's bound", gives(z.bigint().max(9n)), gives(z.bigint()), ["! the 200 response no longer has the maximum 9"]],
];

describe.for(["3.1", "3.0"])("OpenAPI %s", (openapi) => {
  const changes = (...versions) => {
    const [before, after] = versions.map((api) => documentOf(api, { openapi, refusals: false }));
    return lines(before, after);
  };

  test.for(BREAKING)("a change to %s breaks one way only", ([, before, after, expected]) => {
    expect(changes(before, after)).toEqual(expected);
    expect(changes(after, before)).toEqual(expected.map(() => expect.stringMatching(/^[^!]/)));
    expect(changes(after, after)).toEqual([]);
  });

  test("a capture that becomes a rest breaks if a segment that fitted no longer does", () => {
    expect(changes(capture(text), rest(z.array(z.enum(["a", "b"]))))).toContain(
      `! each item of ${path} is now limited to "a", "b"`,
    );
  });
});

test.for([
  ["x-cookies/default/schema", sets({ default: theme("dark") })],
  ["x-segments-schema/items", rest(z.array(theme("dark")))],
] as const)("a broken reference in %s is reported with its place", ([place, api]) => {
  const broken = { ...documentOf(api, { refusals: false }), components: {} };
  expect(() => lines(broken, broken)).toThrow(`${place} refers to #/components/schemas/Theme`);
});
