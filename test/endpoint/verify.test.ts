import { auth, endpoint, header, json, query, sse, text, verify, webSocket } from "tapir-ts";
import { createClient } from "tapir-ts/client";
import { toOpenApi } from "tapir-ts/openapi";
import { handle, toFastify } from "tapir-ts/server";
import { expect, test } from "vitest";
import * as z from "zod";

const [get, post, n] = [endpoint.get("/a"), endpoint.post("/a"), z.int()];
const length = z.string().transform((value) => value.length);

test.each([
  [
    "DUPLICATE_ROUTE",
    "books.get (GET /books/{id}) and books.bySlug (GET /books/{slug}) match the same requests",
    { books: { get: endpoint.get("/books/{id}"), bySlug: endpoint.get("/books/{slug}/") } },
  ],
  ["DUPLICATE_NAME", "a (GET /a) and a (POST /a) have one name", { a: get, b: post.name("a") }],
  ["DUPLICATE_KEY", 'uses the key "id" twice', { a: endpoint.get("/{id}").in({ id: query(n) }) }],
  [
    "DUPLICATE_PARAMETER",
    'has the header "x-a" twice',
    { a: get.in({ a: header("X-A", n), b: header("x-a", n) }) },
  ],
  [
    "DUPLICATE_PARAMETER",
    'has the query "a" twice',
    { a: get.in({ a: query(n), b: query(z.object({ a: n })) }) },
  ],
  [
    "DUPLICATE_PARAMETER",
    'has the header "authorization" twice',
    { a: get.securityIn({ a: auth.bearer(), b: auth.basic() }) },
  ],
  ["DUPLICATE_STATUS", "declares 200 twice", { a: get.out(json(n)).out(text()) }],
  [
    "DUPLICATE_STATUS",
    "declares 404 twice",
    { a: get.errorOut(404, json(n)).errorOut(404, { body: json(n) }) },
  ],
  [
    "DUPLICATE_SCHEME",
    'two schemes under the key "who"',
    { a: get.securityIn({ who: auth.bearer() }), b: post.securityIn({ who: auth.basic() }) },
  ],
  [
    "INVALID_OPTION",
    'an example "half" of its 200 response that doesn\'t fit',
    { a: get.out(json(n), { examples: { one: 1, half: 0.5 } }) },
  ],
  ["INVALID_OPTION", "no body with a schema", { a: get.errorOut(404, undefined, { examples: { a: 1 } }) }],
  ["TWO_BODIES", "a (POST /a) has two bodies", { a: post.in({ a: json(n), b: text() }) }],
  ["TWO_BODIES", "two bodies of its 200 response", { a: get.out({ a: json(n), b: text() }) }],
  ["BODY_NOT_ALLOWED", "a GET request", { a: get.in({ a: json(n) }) }],
  ["BODY_NOT_ALLOWED", "a 204 response", { a: get.out(204, json(n)) }],
  ["BODY_NOT_ALLOWED", "a 304 response", { a: get.out(304, json(n)) }],
  ["INVALID_STATUS", "a success of 404", { a: get.out(404) }],
  ["INVALID_STATUS", "an error of 200", { a: get.errorOut(200) }],
  ["INVALID_STATUS", "an error of 4xx", { a: get.errorOut("4xx") }],
  ["INVALID_PART", "needs a name", { a: get.out(header(n)) }],
  ["INVALID_PART", "can only be an output", { a: post.in({ a: sse(n) }) }],
  ["INVALID_PART", "the one success of a GET", { a: post.out(webSocket({ client: n, server: n })) }],
  ["NO_METHOD", "has no method", { a: endpoint.prefix("/a") }],
  [
    "NO_WIRE_FORM",
    "the body of its 200 response at /seen has a z.set()",
    { a: get.out(json(z.object({ seen: z.set(n) }))) },
  ],
  ["AMBIGUOUS_UNION", "look alike on the wire", { a: post.in({ a: json(z.string().or(z.date())) }) }],
  ["ONE_WAY_OUTPUT", "z.codec", { a: get.out(json(length)) }],
])("%s: %s", (code, message, api) => {
  expect(verify(api)).toEqual([{ code, message: expect.stringContaining(message) }]);
});

test("a sound API has no fault", () => {
  const api = {
    a: get.securityIn({ who: auth.bearer() }).errorOut(404).errorOut("4XX").errorOut("default"),
    b: post.securityIn({ who: auth.bearer().optional() }).in({ size: json(length) }),
    c: endpoint.post("/a/{id}"),
    d: endpoint.post("/a/{id}:cancel"),
    e: endpoint.post("/a/{*rest}"),
  };
  expect(verify(api)).toEqual([]);
});

test("every fault is listed", () => {
  expect(verify({ a: get.out(404), b: get.in({ a: text() }) }).map(({ code }) => code)).toEqual([
    "INVALID_STATUS",
    "BODY_NOT_ALLOWED",
    "DUPLICATE_ROUTE",
  ]);
});

test.each([
  ["toFastify", (unsound) => toFastify(handle(unsound, () => {}))],
  ["createClient", (unsound) => createClient({ unsound }, { baseUrl: "http://localhost" })],
  ["toOpenApi", (unsound) => toOpenApi({ unsound }, { title: "A", version: "1" })],
])("%s verifies first", (_, interpret) => {
  expect(() => interpret(get.out(404))).toThrow(
    expect.objectContaining({ name: "TapirError", code: "INVALID_STATUS" }),
  );
});

test("a promise doesn't pass for an empty API", () => {
  expect(() => verify(Promise.resolve({}))).toThrow("neither an endpoint nor a record of endpoints");
});
