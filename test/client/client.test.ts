import { auth, endpoint, json, ok, query } from "tapir-ts";
import { createClient, fetchTransport, unwrap } from "tapir-ts/client";
import { handle } from "tapir-ts/server";
import { expect, test } from "vitest";
import * as z from "zod";

const baseUrl = "http://127.0.0.1:1";
const ping = endpoint.get("/ping");

test.each([
  ["", "/", {}, "/"],
  ["/", "/books", {}, "/books"],
  ["/api", "/books", {}, "/api/books"],
  ["/api/", "/books", {}, "/api/books"],
  ["/api", "/orders/", {}, "/api/orders/"],
  ["", "/orders/{id}/", { id: "7" }, "/orders/7/"],
  ["/api", "/", {}, "/api"],
  ["", "/jobs/{id}:cancel", { id: "a:b" }, "/jobs/a%3Ab:cancel"],
  ["", "/my files/{name}.json", { name: "a/b" }, "/my%20files/a%2Fb.json"],
  ["", "/files/{*rest}", { rest: [] }, "/files"],
  ["", "/files/{*rest}", { rest: ["a", "b c"] }, "/files/a/b%20c"],
])("under %j, %s with %j has the URL %s", (base, path, input, expected) => {
  expect(createClient(endpoint.get(path), { baseUrl: baseUrl + base }).url(input)).toBe(baseUrl + expected);
});

test.each([
  ["/", "/orders"],
  ["/open/", "/orders/open/"],
])("%s on a prefix has the path %s", (path, expected) => {
  expect(createClient(endpoint.prefix("/orders").get(path), { baseUrl }).url()).toBe(baseUrl + expected);
});

test("url() takes no body, and holds no credential", () => {
  const described = endpoint
    .securityIn({ key: auth.apiKey(query(z.string())) })
    .post("/books")
    .in({ dry: query(z.boolean()), book: json(z.string()) });
  const add = createClient(described, { baseUrl: new URL(baseUrl), security: { key: "secret" } });
  expect(add.url({ dry: false })).toBe(`${baseUrl}/books?dry=false`);
  expect(() => add.url({})).toThrow(expect.objectContaining({ kind: "input" }));
});

test.each([
  [undefined, /baseUrl/],
  [{}, /baseUrl/],
  [{ baseUrl: "localhost:8080" }, /baseUrl/],
  [{ baseUrl: "/api" }, /baseUrl/],
  [{ baseUrl: `${baseUrl}?a=1` }, /baseUrl/],
  [{ baseUrl: "http://me:secret@127.0.0.1" }, /no password/],
  [{ baseUrl, timeoutMs: 0 }, /timeoutMs/],
  [{ baseUrl, timeoutMs: "5" }, /timeoutMs/],
  [{ baseUrl, retry: 3 }, /retry/],
  [{ baseUrl, retry: { attempts: 0 } }, /retry/],
  [{ baseUrl, headers: { "x-a": "a\r\nb" } }, /"x-a"/],
  [{ baseUrl, interceptors: [() => {}] }, /interceptor/],
])("the options %j fail at start-up", (options, message) => {
  expect(() => createClient(ping, options)).toThrow(
    expect.objectContaining({ code: "INVALID_OPTION", message: expect.stringMatching(message) }),
  );
});

test.each([
  ["DUPLICATE_ROUTE", { a: ping, b: ping }],
  ["INVALID_API", [ping]],
  ["INVALID_API", { a: handle(ping, () => ok()) }],
])("an API with the fault %s fails at start-up", (code, api) => {
  expect(() => createClient(api, { baseUrl })).toThrow(expect.objectContaining({ code }));
});

test("a fetch of one's own gets the credentials option", async () => {
  const transport = fetchTransport(async (url, init) => Response.json([url, init.credentials]));
  const get = createClient(ping.out(json(z.array(z.string()))), {
    baseUrl,
    transport,
    credentials: "include",
  });
  expect(unwrap(await get())).toEqual([`${baseUrl}/ping`, "include"]);
});
