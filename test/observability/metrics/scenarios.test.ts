import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { defaultLabels, metric } from "tapir-ts/metrics";
import { describe, expect, test } from "vitest";
import { WebSocket } from "ws";
import { FASTIFY_WAYS, start, WAYS } from "../../support/server.js";
import { BACK_ENDS, sum, sumBy } from "./back-ends.js";
import { api, measuredApi, open, patiently } from "./measured-api.js";

const secret = { authorization: "Bearer secret" };

const answered = (status, method, path, init?) => async (server) =>
  expect((await server.send(method, path, init)).status).toBe(status);

async function leaveEarly(server, logic) {
  const call = open(`${server.url}/waits`);
  await logic.waiting(1);
  call.leave();
}

async function leaveMidway(server) {
  const call = open(`${server.url}/streams`);
  await call.firstChunk;
  call.leave();
}

const readToEnd = (path) => async (server, logic) => {
  const call = open(server.url + path);
  await call.firstChunk;
  logic.release();
  await call.closed;
};

const chat = (end) => async (server) => {
  const socket = new WebSocket(`${server.url.replace("http", "ws")}/chat`);
  await once(socket, "open");
  end(socket);
};

// What happens, how it is counted, the last callback to fire, and the status at the headers where that differs.
// biome-ignore format: a table
const SCENARIOS = [
  ["a success", answered(200, "GET", "/books/1?secret=1"), "GET /books/{id} 2xx", "body"],
  ["a HEAD request", answered(200, "HEAD", "/books/1"), "HEAD /books/{id} 2xx", "body"],
  ["a trailing slash", answered(200, "GET", "/books/1/"), "GET /books/{id} 2xx", "body"],
  ["a declared error", answered(404, "GET", "/books/100"), "GET /books/{id} 4xx", "body"],
  ["a bad parameter", answered(400, "GET", "/books/one"), "GET /books/{id} 4xx", "body"],
  ["a bad body", answered(400, "POST", "/books", { headers: secret, json: 1 }), "POST /books 4xx", "body"],
  ["missing credentials", answered(401, "POST", "/books", { json: "a" }), "POST /books 4xx", "body"],
  ["a guard's failure", answered(403, "POST", "/books", { headers: { authorization: "Bearer x" } }), "POST /books 4xx", "body"],
  ["an Accept that can't be met", answered(406, "GET", "/books/1", { headers: { accept: "image/png" } }), "GET /books/{id} 4xx", "body"],
  ["a body over the limit", answered(413, "POST", "/books", { headers: secret, json: "a".repeat(30) }), "POST /books 4xx", "body"],
  ["a body of another type", answered(415, "POST", "/books", { headers: { ...secret, "content-type": "text/csv" }, body: "a" }), "POST /books 4xx", "body"],
  ["a malformed Content-Type", answered(415, "POST", "/books", { headers: { ...secret, "content-type": "?" }, body: "a" }), "POST /books 4xx", "body"],
  ["a deadline that passes", answered(503, "GET", "/late"), "GET /late 5xx", "body"],
  ["an unmatched path", answered(404, "GET", "/no/such/path"), "GET unmatched 4xx", "body"],
  ["a wrong method", answered(405, "DELETE", "/books/1"), "DELETE unmatched 4xx", "body"],
  ["an unknown method", answered(405, "PURGE", "/books/1"), "_OTHER unmatched 4xx", "body"],
  ["an exception", answered(500, "GET", "/throws"), "GET /throws 5xx", "exception"],
  ["a streamed body", readToEnd("/streams"), "GET /streams 2xx", "body"],
  ["a body that fails midway", readToEnd("/breaks"), "GET /breaks 5xx", "exception", "2xx"],
  ["a client that leaves before the headers", leaveEarly, "GET /waits aborted", "abort", "none"],
  ["a client that leaves during the body", leaveMidway, "GET /streams 2xx", "abort"],
  ["a WebSocket", chat((socket) => socket.close(1000)), "GET /chat 1xx", "body"],
  ["a WebSocket that is cut", chat((socket) => socket.terminate()), "GET /chat 1xx", "abort"],
];

const endings = (heard) =>
  metric(heard, (_request, list) => ({
    onResponseBody: () => list.push("body"),
    onException: () => list.push("exception"),
    onAbort: () => list.push("abort"),
  }));

describe.each(Object.entries(BACK_ENDS))("%s", (name, create) => {
  // A back end can't tell one host from another, so one of them is enough for the hosts.
  describe.each(name === "Prometheus" ? WAYS : ["serve"])("under %s", (way) => {
    const possible = SCENARIOS.filter(([what]) => FASTIFY_WAYS.includes(way) || !what.includes("WebSocket"));
    test.each(possible)("%s is counted once", async (_what, act, series, ending, atHeaders) => {
      await using backEnd = await create();
      const [logic, heard] = [measuredApi(way), []];
      const interceptors = [backEnd.metrics.addCustom(endings(heard)).interceptor()];
      await using server = await start(logic.endpoints, { way, interceptors });
      await act(server, logic);

      const counted = series.replace(" /", ` ${server.prefix}/`);
      await expect.poll(async () => sumBy((await backEnd.read()).body), patiently).toEqual({ [counted]: 1 });
      const { active, total, headers } = await backEnd.read();
      expect(sumBy(total)).toEqual({ [counted]: 1 });
      expect(active.map(({ value }) => value)).toEqual([0]);
      expect(heard).toEqual([ending]);
      const noHeaders = atHeaders === "none" || name === "OpenTelemetry";
      const expected = noHeaders ? {} : { [counted.replace(/\w+$/, atHeaders ?? "$&")]: 1 };
      expect(sumBy(headers)).toEqual(expected);
    });
  });

  async function measured(options?, ignoring?) {
    const [backEnd, logic] = [await create(options), measuredApi()];
    const server = await start(logic.endpoints, { interceptors: [backEnd.metrics.interceptor(ignoring)] });
    return {
      ...logic,
      server,
      read: backEnd.read,
      totals: async (names?) => sumBy((await backEnd.read()).total, names),
      [Symbol.asyncDispose]: () => server.close().then(backEnd[Symbol.asyncDispose]),
    };
  }

  test("an ignored endpoint leaves no series", async () => {
    await using site = await measured({}, { ignoreEndpoints: [api.health] });
    await site.server.get("/health");
    await site.server.get("/books/1");
    await expect.poll(() => site.totals(), patiently).toEqual({ "GET /books/{id} 2xx": 1 });
    expect((await site.read()).active).toHaveLength(1);
  });

  test("requests can't create series", async () => {
    await using site = await measured();
    for (const id of [1, 2, 3, 4, 5])
      for (const path of [`/books/${id}?q=${id}`, `/${id}`]) await site.server.get(path);
    await expect
      .poll(() => site.totals(), patiently)
      .toEqual({ "GET /books/{id} 2xx": 5, "GET unmatched 4xx": 5 });
  });

  test("the active gauge follows requests that overlap", async () => {
    await using site = await measured();
    const active = async () => sum((await site.read()).active);
    const calls = [1, 2, 3].map(() => open(`${site.server.url}/waits`));
    await expect.poll(active, patiently).toBe(3);
    calls[0].leave();
    await expect.poll(active, patiently).toBe(2);
    site.release();
    await expect.poll(active, patiently).toBe(0);
    await expect
      .poll(() => site.totals(), patiently)
      .toEqual({ "GET /waits 2xx": 2, "GET /waits aborted": 1 });
  });

  test("the clock runs, in seconds, until a streamed body ends", async () => {
    await using site = await measured();
    const began = performance.now();
    const call = open(`${site.server.url}/streams`);
    await call.firstChunk;
    await sleep(60);
    expect((await site.read()).body).toEqual([]);
    site.release();
    await expect.poll(async () => sum((await site.read()).seconds), patiently).toBeGreaterThan(0.05);
    expect(sum((await site.read()).seconds)).toBeLessThan((performance.now() - began) / 1000);
  });

  test("labels come from the endpoint, the request and the response", async () => {
    await using site = await measured({
      labels: {
        forEndpoint: { operation: (endpoint) => endpoint?.definition.name },
        forRequest: { ...defaultLabels.forRequest, protocol: (_endpoint, request) => request.protocol },
        forResponse: { ...defaultLabels.forResponse, code: ({ response }) => response?.status },
      },
    });
    for (const path of ["/books/1", "/books/100", "/nowhere"]) await site.server.get(path);
    await expect
      .poll(() => site.totals(["operation", "protocol", "code", "status"]), patiently)
      .toEqual({ "get http 200 2xx": 1, "get http 404 4xx": 1, "- http 404 4xx": 1 });
  });

  test("a label that throws is logged and left out, and the request is still counted", async () => {
    const tenant = (_endpoint, request) => request.headers["x-tenant"].toLowerCase();
    await using site = await measured({ labels: { forRequest: { tenant } } });
    await site.server.get("/books/1", { headers: { "x-tenant": "ACME" } });
    expect((await site.server.get("/books/1")).status).toBe(200);
    await expect.poll(() => site.totals(["tenant"]), patiently).toEqual({ acme: 1, "-": 1 });
    expect(site.server.logs.filter(({ msg }) => msg === "A metric failed")).toHaveLength(1);
  });

  test("an empty instance has only what is added, and adding leaves the original alone", async () => {
    await using backEnd = await create({ defaults: false });
    const heard = [];
    const extended = backEnd.metrics.addCustom(endings(heard));
    const interceptors = [extended.interceptor(), backEnd.metrics.interceptor()];
    await using server = await start(measuredApi().endpoints, { interceptors });
    await server.get("/books/1");
    await expect.poll(() => heard, patiently).toEqual(["body"]);
    expect(Object.values(await backEnd.read()).flat()).toEqual([]);
  });

  test.each([
    [{ protocol: () => "" }, 'labels has "protocol"'],
    [{ forRequest: { tenant: "acme" } }, "labels.forRequest.tenant must be a function"],
    [{ forRequest: { "": () => "" } }, "can't be a label's name"],
    [{ forRequest: { a: () => "" }, forResponse: { a: () => "" } }, 'the name "a" is already in use'],
  ])("the labels %j are refused at start-up", async (labels, message) => {
    await expect(async () => create({ labels })).rejects.toMatchObject({
      code: "INVALID_OPTION",
      message: expect.stringContaining(message),
    });
  });
});
