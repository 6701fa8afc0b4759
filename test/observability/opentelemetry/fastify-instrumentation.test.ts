import { once } from "node:events";
import { FastifyOtelInstrumentation } from "@fastify/otel";
import rateLimit from "@fastify/rate-limit";
import { SpanKind, SpanStatusCode } from "@opentelemetry/api";
import { fastify } from "fastify";
import { openTelemetryTracing } from "tapir-ts/opentelemetry";
import { toFastify } from "tapir-ts/server";
import { expect, test, vi } from "vitest";
import { WebSocket } from "ws";
import { tracedEndpoints } from "../traced-api.js";
import { useTraceSdk } from "./sdk.js";

const sdk = useTraceSdk();

async function beside(config = {}, setUp = async (_app) => {}) {
  const app = fastify({ forceCloseConnections: true });
  await app.register(new FastifyOtelInstrumentation(config).plugin());
  await setUp(app);
  const endpoints = tracedEndpoints((name) => sdk.tracer.startSpan(name).end());
  const interceptors = [openTelemetryTracing({ attributes: () => ({ team: "shelves" }) })];
  await app.register(toFastify(endpoints, { interceptors, reject: true }), { prefix: "/api" });
  const url = `${await app.listen({ port: 0, host: "127.0.0.1" })}/api`;
  /** The one SERVER span of all that have ended when the app has closed. They must be of one trace. */
  async function served() {
    await vi.waitUntil(() => sdk.ended().some(({ kind }) => kind === SpanKind.SERVER), { timeout: 10_000 });
    await app.close();
    expect(new Set(sdk.ended().map((span) => span.spanContext().traceId)).size).toBe(1);
    const servers = sdk.ended().filter(({ kind }) => kind === SpanKind.SERVER);
    expect(servers).toHaveLength(1);
    return servers[0];
  }
  const get = (path) =>
    fetch(url + path)
      .then((response) => response.text())
      .then(served);
  return { url, get, served, [Symbol.asyncDispose]: () => app.close() };
}

test.each([
  ["/books/1", "GET /api/books/{id}", 200],
  ["/books/abc", "GET /api/books/{id}", 400],
  ["/nowhere", "GET", 404],
])("beside @fastify/otel, %s has one SERVER span, named %s", async (path, name, status) => {
  await using host = await beside();
  const span = await host.get(path);
  expect(span).toMatchObject({ name, instrumentationScope: { name: "@fastify/otel" } });
  expect(span.attributes).toMatchObject({ "http.response.status_code": status, team: "shelves" });
  expect(span.attributes["http.route"]).toBe(name.split(" ")[1]);
});

test.each([{}, { instrumentHandler: false, instrumentHooks: false }])(
  "with %j, the logic's spans are in its trace, and the query is in none",
  async (config) => {
    await using host = await beside(config);
    await host.get("/mine?k=hunter2");
    expect(sdk.ended().map(({ name }) => name)).toEqual(expect.arrayContaining(["guard", "logic"]));
    expect(JSON.stringify(sdk.ended().map(({ attributes }) => attributes))).not.toContain("hunter2");
  },
);

test("what the logic throws is on the plugin's span", async () => {
  await using host = await beside();
  expect(await host.get("/crash")).toMatchObject({
    status: { code: SpanStatusCode.ERROR },
    events: [{ attributes: { "exception.message": "the shelf fell" } }],
  });
});

test("a rate limit's 429 has the endpoint's template", async () => {
  await using host = await beside({}, (app) => app.register(rateLimit, { max: 0, timeWindow: 60_000 }));
  expect(await host.get("/books/1")).toMatchObject({
    name: "GET /api/books/{id}",
    attributes: { "http.response.status_code": 429 },
  });
});

test("a WebSocket's span ends when it closes", async () => {
  await using host = await beside();
  const socket = new WebSocket(`${host.url}/echo`);
  await once(socket, "open");
  socket.close();
  expect(await host.served()).toMatchObject({
    name: "GET /api/echo",
    attributes: { "http.response.status_code": 101 },
  });
});

test("a path that the plugin ignores gets a span of ours", async () => {
  await using host = await beside({ ignorePaths: () => true });
  expect(await host.get("/books/1")).toMatchObject({ instrumentationScope: { name: "tapir-ts" } });
});
