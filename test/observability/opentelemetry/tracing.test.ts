import { once } from "node:events";
import { request } from "node:http";
import { propagation, SpanKind, SpanStatusCode } from "@opentelemetry/api";
import { W3CBaggagePropagator } from "@opentelemetry/core";
import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
import * as conventions from "@opentelemetry/semantic-conventions";
import Fastify from "fastify";
import { endpoint, ok, text } from "tapir-ts";
import { openTelemetryTracing } from "tapir-ts/opentelemetry";
import { handle, toFastify } from "tapir-ts/server";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { startLogged } from "../logged-server.js";
import { api, tracedEndpoints } from "../traced-api.js";
import { lineage, PARENT_ID, TRACE_ID, traceparent, useTraceSdk } from "./sdk.js";

const sdk = useTraceSdk();
const books = tracedEndpoints((name) => sdk.tracer.startSpan(name).end());
const start = (options?, endpoints = books) => startLogged(endpoints, [openTelemetryTracing(options)]);
const { ERROR, UNSET } = SpanStatusCode;

/** Sends what `fetch` would refuse or rewrite. */
async function sendRaw(server, options) {
  const [response] = await once(request(server.url, { agent: false, ...options }).end(), "response");
  await once(response.resume(), "end");
}

test("a request has one SERVER span, with the attributes of the semantic conventions", async () => {
  await using server = await start();
  await server.read("/books/1", { headers: { "user-agent": "reader/1" } });
  const [span] = await sdk.spans(1);
  expect(span).toMatchObject({
    name: "GET /books/{id}",
    kind: SpanKind.SERVER,
    parentSpanContext: undefined,
  });
  expect(span.attributes).toEqual({
    [conventions.ATTR_HTTP_REQUEST_METHOD]: "GET",
    [conventions.ATTR_HTTP_ROUTE]: "/books/{id}",
    [conventions.ATTR_HTTP_RESPONSE_STATUS_CODE]: 200,
    [conventions.ATTR_URL_PATH]: "/books/1",
    [conventions.ATTR_URL_SCHEME]: "http",
    [conventions.ATTR_NETWORK_PROTOCOL_VERSION]: "1.1",
    [conventions.ATTR_SERVER_ADDRESS]: "127.0.0.1",
    [conventions.ATTR_SERVER_PORT]: Number(new URL(server.url).port),
    [conventions.ATTR_CLIENT_ADDRESS]: "127.0.0.1",
    [conventions.ATTR_USER_AGENT_ORIGINAL]: "reader/1",
  });
});

test.each([
  ["GET", "/books/404", "GET /books/{id}", 404, UNSET, undefined],
  ["GET", "/books/abc", "GET /books/{id}", 400, UNSET, undefined],
  ["GET", "/mine", "GET /mine", 401, UNSET, undefined],
  ["HEAD", "/books/1", "HEAD /books/{id}", 200, UNSET, undefined],
  ["GET", "/nowhere/1", "GET", 404, UNSET, undefined],
  ["DELETE", "/books/1", "DELETE", 405, UNSET, undefined],
  ["GET", "/books/503", "GET /books/{id}", 503, ERROR, "503"],
  ["GET", "/crash", "GET /crash", 500, ERROR, "ShelfError"],
  ["GET", "/lines/badly", "GET /lines/{end}", 200, ERROR, "ShelfError"],
])("%s %s gives the span %s, with the status %i", async (method, path, name, status, code, errorType) => {
  await using server = await start();
  await server.read(path, { method });
  const [span] = await sdk.spans(1);
  expect(span).toMatchObject({ name, status: { code }, attributes: { "http.response.status_code": status } });
  expect(span.attributes[conventions.ATTR_ERROR_TYPE]).toBe(errorType);
});

test("an exception is recorded once, with its stack", async () => {
  await using server = await start();
  await server.read("/crash");
  expect((await sdk.spans(1))[0].events).toMatchObject([
    { name: "exception", attributes: { "exception.stacktrace": expect.stringContaining("traced-api.ts") } },
  ]);
});

test("a method that the conventions don't know can't name a span", async () => {
  await using server = await start();
  await server.read("/nowhere", { method: "PURGE" });
  expect((await sdk.spans(1))[0]).toMatchObject({
    name: "HTTP",
    attributes: { "http.request.method": "_OTHER", [conventions.ATTR_HTTP_REQUEST_METHOD_ORIGINAL]: "PURGE" },
  });
});

test.each([
  ["/mine?k=x", [`${PARENT_ID} > GET /mine`, "GET /mine > guard", "GET /mine > logic"]],
  ["/lines/well", [`${PARENT_ID} > GET /lines/{end}`, "GET /lines/{end} > body"]],
])("%s continues the caller's trace, and its spans are children", async (path, expected) => {
  await using server = await start();
  await server.read(path, { headers: { traceparent } });
  const spans = await sdk.spans(expected.length);
  expect(lineage(spans)).toEqual(expected);
  expect(spans.map((span) => span.spanContext().traceId)).toEqual(expected.map(() => TRACE_ID));
});

test("concurrent requests keep their own children", async () => {
  await using server = await start();
  await Promise.all(Array.from({ length: 20 }, () => server.read("/mine?k=x")));
  const traces = new Map();
  for (const span of await sdk.spans(60)) {
    const { traceId } = span.spanContext();
    traces.set(traceId, [...(traces.get(traceId) ?? []), span]);
  }
  const each = ["GET /mine > guard", "GET /mine > logic", "root > GET /mine"];
  expect([...traces.values()].map(lineage)).toEqual(Array(20).fill(each));
});

test("neither a malformed traceparent nor a span around start-up is a parent", async () => {
  await using server = await sdk.tracer.startActiveSpan("start-up", () => start());
  await server.read("/books/1", { headers: { traceparent: "00-nonsense" } });
  expect(lineage(await sdk.spans(1))).toEqual(["root > GET /books/{id}"]);
});

test("a stream's span stays open until the client leaves, which is no error", async () => {
  await using server = await start();
  const reader = (await fetch(`${server.url}/lines/never`)).body!.getReader();
  await reader.read();
  expect(sdk.ended()).toEqual([]);
  await reader.cancel();
  const [span] = await sdk.spans(1);
  expect(span).toMatchObject({ status: { code: UNSET }, attributes: { "http.response.status_code": 200 } });
  expect(span.attributes).not.toHaveProperty(["error.type"]);
});

test("a client that leaves before the headers ends the span, with no status", async () => {
  await using server = await start();
  const leaving = new AbortController();
  const call = server.read("/hang", { signal: leaving.signal });
  await server.line("hanging");
  leaving.abort();
  await expect(call).rejects.toThrow("aborted");
  const [span] = await sdk.spans(1);
  expect(span).toMatchObject({ status: { code: UNSET }, attributes: { "error.type": "aborted" } });
  expect(span.attributes).not.toHaveProperty(["http.response.status_code"]);
});

test("a WebSocket's span lasts until it closes", async () => {
  await using server = await start();
  const socket = new WebSocket(`${server.url}/echo`);
  await once(socket, "open");
  socket.send('"hello"');
  await once(socket, "message");
  expect(sdk.ended().map((span) => span.name)).toEqual(["message"]);
  socket.close(1000);
  const spans = await sdk.spans(2);
  expect(lineage(spans)).toEqual(["GET /echo > message", "root > GET /echo"]);
  expect(spans[1]).toMatchObject({
    status: { code: UNSET },
    attributes: { "http.response.status_code": 101 },
  });
});

test.each([
  ["a query", { path: "/mine?k=hunter2" }],
  ["a fragment", { path: "/mine#hunter2" }],
  ["an absolute target", { path: "http://ann:hunter2@books.test/mine?k=hunter2" }],
  ["headers", { path: "/mine", headers: { authorization: "Bearer hunter2", cookie: "id=hunter2" } }],
  ["the host", { path: "/mine", headers: { host: "ann:hunter2@books.test" } }],
])("a secret in %s is in no attribute", async (_, options) => {
  await using server = await start();
  await sendRaw(server, options);
  await expect.poll(() => sdk.ended().at(-1)?.attributes["url.path"]).toBe("/mine");
  expect(JSON.stringify(sdk.ended().map((span) => span.attributes))).not.toContain("hunter2");
});

test.each([
  ["books.test", "books.test", 80],
  ["[::1]:8080", "::1", 8080],
])("the Host header %s names the server", async (host, address, port) => {
  await using server = await start();
  await sendRaw(server, { path: "/health", headers: { host } });
  expect((await sdk.spans(1))[0].attributes).toMatchObject({
    "server.address": address,
    "server.port": port,
  });
});

test("an ignored endpoint has no span", async () => {
  await using server = await start({ ignoreEndpoints: [api.health] });
  await server.read("/health");
  await server.read("/books/1");
  expect(lineage(await sdk.spans(1))).toEqual(["root > GET /books/{id}"]);
});

test("in a host's app, the route has the prefix", async () => {
  const app = Fastify().register(toFastify(books, { interceptors: [openTelemetryTracing()] }), {
    prefix: "/api",
  });
  onTestFinished(() => app.close());
  await (await fetch(`${await app.listen({ host: "127.0.0.1", port: 0 })}/api/books/1/`)).text();
  expect((await sdk.spans(1))[0]).toMatchObject({
    name: "GET /api/books/{id}",
    attributes: { "http.route": "/api/books/{id}" },
  });
});

test("the attributes option adds and removes attributes", async () => {
  await using server = await start({
    attributes: (matched) => ({ operation: matched?.definition.name, "url.path": undefined }),
  });
  await server.read("/books/1");
  const [{ attributes }] = await sdk.spans(1);
  expect(attributes.operation).toBe("get");
  expect(attributes).not.toHaveProperty(["url.path"]);
});

test("the propagator option says what is read, and baggage reaches the logic", async () => {
  const shop = handle(endpoint.get("/shop").out(text()), () =>
    ok(propagation.getActiveBaggage()?.getEntry("shop")?.value),
  );
  await using server = await start({ propagator: new W3CBaggagePropagator() }, shop);
  expect(await server.read("/shop", { headers: { traceparent, baggage: "shop=north" } })).toBe("north");
  expect(lineage(await sdk.spans(1))).toEqual(["root > GET /shop"]);
});

const fall = () => {
  throw new Error("telemetry fell");
};
const tracerWith = (processor) =>
  new NodeTracerProvider({ spanProcessors: [{ onStart() {}, onEnd() {}, ...processor }] }).getTracer("test");

test.each([
  ["the attributes option", { attributes: fall }],
  ["the propagator", { propagator: { extract: fall } }],
  ["a processor, at the start,", { tracer: tracerWith({ onStart: fall }) }],
  ["a processor, at the end,", { tracer: tracerWith({ onEnd: fall }) }],
])("what %s throws is logged and changes no response", async (_, options) => {
  await using server = await start(options);
  expect(await server.read("/books/1")).toBe("1");
  await expect.poll(() => server.lines.map((line) => line.err?.message)).toContain("telemetry fell");
});
