import { fastify } from "fastify";
import { endpoint, ok } from "tapir-ts";
import { metric, metricsInterceptor } from "tapir-ts/metrics";
import { handle, toFastify } from "tapir-ts/server";
import { expect, onTestFinished, test } from "vitest";
import { start, WAYS } from "../../support/server.js";
import { api, measuredApi, patiently, staff } from "./measured-api.js";

const diary = (lines) =>
  metric(lines, (request, list) => {
    const note = (event) => (matched, detail) =>
      list.push(`${event} ${matched?.definition.name} ${detail?.status ?? detail?.message ?? request.url}`);
    return {
      onEndpointRequest: note("request"),
      onResponseHeaders: note("headers"),
      onResponseBody: note("body"),
      onException: note("exception"),
      onAbort: note("abort"),
    };
  });

test.each([
  ["/books/1", ["request get /books/1", "headers get 200", "body get 200"]],
  ["/throws", ["request throws /throws", "headers throws 500", "exception throws boom"]],
  ["/nowhere", ["headers undefined 404", "body undefined 404"]],
])("the callbacks for %s fire in order, with the endpoint", async (path, expected) => {
  const lines = [];
  await using server = await start(measuredApi().endpoints, {
    interceptors: [metricsInterceptor([diary(lines)])],
  });
  await server.get(path);
  await expect.poll(() => lines, patiently).toEqual(expected);
});

test("a response that an inner interceptor gives by itself is measured", async () => {
  const lines = [];
  const limiter = { name: "limiter", intercept: () => ({ status: 429, headers: {} }) };
  const interceptors = [metricsInterceptor([diary(lines)]), limiter];
  await using server = await start(measuredApi().endpoints, { interceptors });
  await server.get("/books/1");
  await expect.poll(() => lines.at(-1), patiently).toBe("body get 429");
});

const broken = () => {
  throw new Error("broken metric");
};

test.each([
  ["onRequest", broken],
  ["onEndpointRequest", () => ({ onEndpointRequest: broken })],
  ["onResponseHeaders", () => ({ onResponseHeaders: broken })],
  ["onResponseBody", () => ({ onResponseBody: broken })],
  ["an async callback", () => ({ onEndpointRequest: async () => broken() })],
])(
  "a metric that throws in %s is logged, and changes neither the response nor the next metric",
  async (_where, onRequest) => {
    const lines = [];
    const interceptors = [metricsInterceptor([metric(undefined, onRequest), diary(lines)])];
    await using server = await start(measuredApi().endpoints, { interceptors });
    expect(await server.get("/books/1")).toMatchObject({ status: 200, body: "Flatland" });
    await expect.poll(() => lines, patiently).toHaveLength(3);
    expect(server.logs.filter(({ err }) => err)).toMatchObject([
      { level: 50, endpoint: "get", err: { message: "broken metric" } },
    ]);
  },
);

test("a metric that throws at the request still hears of its end", async () => {
  const ended = [];
  const halting = metric(ended, () => ({
    onEndpointRequest: broken,
    onResponseBody: () => ended.push(true),
  }));
  await using server = await start(measuredApi().endpoints, {
    interceptors: [metricsInterceptor([halting])],
  });
  await server.get("/books/1");
  await expect.poll(() => ended, patiently).toEqual([true]);
});

const ping = handle(endpoint.get("/ping"), () => ok());

test.each(
  [
    ["an endpoint", [api.health], ["/books", "/ping", "/nowhere"]],
    ["a base", [staff], ["/health", "/ping", "/nowhere"]],
    ["an API record", [{ nested: api }], ["/ping", "/nowhere"]],
    ["an implemented piece", [ping], ["/health", "/books", "/nowhere"]],
    ["a look-alike", [endpoint.get("/health")], ["/health", "/books", "/ping", "/nowhere"]],
  ].flatMap((row) => WAYS.map((way) => [row[0], way, ...row.slice(1)])),
)("ignoreEndpoints takes %s, under %s", async (_what, way, ignoreEndpoints, measured) => {
  const urls = [];
  const seen = metric(urls, ({ url }) => void urls.push(url));
  const interceptors = [metricsInterceptor([seen], { ignoreEndpoints })];
  await using server = await start([measuredApi(way).endpoints, ping], { way, interceptors });
  await server.get("/health");
  await server.post("/books");
  await server.get("/ping");
  await server.get("/nowhere");
  expect(urls).toEqual(measured.map((path) => server.prefix + path));
});

test.each([
  ["a metric with no function", () => metric({}), "metric() takes an instrument and a function"],
  ["a lone metric", () => metricsInterceptor(diary([])), "takes an array of metrics"],
  ["a bare instrument", () => metricsInterceptor([{ inc() {} }]), "Wrap an instrument with metric("],
  [
    "a path to ignore",
    () => metricsInterceptor([], { ignoreEndpoints: ["/health"] }),
    "such as [api.health]",
  ],
  [
    "a lone endpoint to ignore",
    () => metricsInterceptor([], { ignoreEndpoints: api.health }),
    "takes an array",
  ],
])("%s is refused at start-up", (_what, make, message) => {
  expect(make).toThrow(message);
});

test("what a host's hook answers is measured, and so is what it lets through", async () => {
  const lines = [];
  const app = fastify();
  app.addHook("onRequest", async ({ url }, reply) =>
    url === "/health" ? reply.code(429).send() : undefined,
  );
  await app.register(
    toFastify(measuredApi().endpoints, { interceptors: [metricsInterceptor([diary(lines)])] }),
  );
  onTestFinished(() => app.close());
  const url = await app.listen({ host: "127.0.0.1", port: 0 });
  for (const path of ["/health", "/nowhere", "/books/1"]) await (await fetch(url + path)).text();
  await expect
    .poll(() => lines, patiently)
    .toEqual([
      "request health /health",
      "headers health 429",
      "body health 429",
      "request get /books/1",
      "headers get 200",
      "body get 200",
    ]);
});
