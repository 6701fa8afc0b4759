import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import compress from "@fastify/compress";
import { fastify } from "fastify";
import rawBody from "fastify-raw-body";
import { auth, endpoint, fail, file, json, ndjson, ok, text } from "tapir-ts";
import { toFetchHandler } from "tapir-ts/fetch";
import { fastifyOf, guard, handle, middleware, toFastify } from "tapir-ts/server";
import { expect, onTestFinished, test, vi } from "vitest";
import * as z from "zod";
import { eventually, gate, recorder } from "../wire.js";

const staff = endpoint.securityIn({ token: auth.bearer() }).errorOut(403);
const slowGuard = guard(staff, ({ token }) => sleep(20).then(() => (token === "secret" ? ok(1) : fail(403))));
const Sizes = json(z.array(z.int().nullable()));
const heardBy = (context) => (fastifyOf(context).request as any).rawBody?.length ?? null;
const endpoints = [
  slowGuard.handle(staff.post("/text").in({ body: text() }).out(Sizes), ({ body }, context) =>
    ok([body.length, heardBy(context)]),
  ),
  slowGuard.handle(staff.post("/file").in({ body: file() }).out(Sizes), ({ body }, context) =>
    ok([body.size, heardBy(context)]),
  ),
];

async function hooked(prepare) {
  const logs: any[] = [];
  const logger = { level: "warn", stream: { write: (line) => logs.push(JSON.parse(line)) } };
  const app = fastify({ logger, forceCloseConnections: true, bodyLimit: 2 ** 23 });
  await prepare(app);
  await app.register(toFastify(endpoints));
  const url = await app.listen({ port: 0, host: "127.0.0.1" });
  async function post(path, body, more = {}) {
    const headers = { authorization: "Bearer secret", "content-type": "text/plain", ...more };
    const response = await fetch(url + path, { method: "POST", headers, body });
    return response.ok ? response.json() : response.status;
  }
  return { logs, post, [Symbol.asyncDispose]: () => app.close() };
}

const listen = (request) => {
  request.rawBody = "";
  request.raw.on("data", (chunk) => (request.rawBody += chunk));
};
const dawdle = () => sleep(20);

const LISTENERS = {
  "fastify-raw-body": (app) => app.register(rawBody),
  "fastify-raw-body, before a slow hook": async (app) =>
    (await app.register(rawBody)).addHook("preHandler", dawdle),
  "a listener in a slow onRequest": (app) =>
    app.addHook("onRequest", async (request) => dawdle(listen(request))),
  "a hook that reads it all": (app) =>
    app.addHook("onRequest", async (request) => {
      request.rawBody = Buffer.concat(await request.raw.toArray());
    }),
};

test.each(Object.keys(LISTENERS))(
  "beside %s, the hook and the logic both get the whole body",
  async (name) => {
    await using server = await hooked(LISTENERS[name]);
    for (const [path, size] of [
      ["/text", 5],
      ["/text", 900_000],
      ["/file", 3_000_000],
    ] as const)
      expect(await server.post(path, "x".repeat(size))).toEqual([size, size]);
    expect(await server.post("/text", "x".repeat(2 ** 20 + 1))).toBe(413);
    expect(server.logs).toEqual([]);
  },
);

test("a hook that listens gets the whole body of a request that the guard refuses", async () => {
  const ends: number[] = [];
  await using server = await hooked((app) =>
    app.addHook("onRequest", async (request) => {
      listen(request);
      request.raw.on("end", () => ends.push(request.rawBody.length));
    }),
  );
  expect(await server.post("/text", "x".repeat(200_000), { authorization: "Bearer wrong" })).toBe(403);
  await eventually(() => expect(ends).toEqual([200_000]));
});

test("both get a body that another plugin has decompressed", async () => {
  await using server = await hooked(async (app) => {
    await app.register(compress);
    await app.register(rawBody);
    app.addHook("preHandler", dawdle);
  });
  const body = gzipSync("x".repeat(300_000));
  expect(await server.post("/text", body, { "content-encoding": "gzip" })).toEqual([300_000, 300_000]);
});

test("bytes that a hook's setEncoding() has changed are a 500 whose log says so", async () => {
  await using server = await hooked((app) =>
    app.addHook("onRequest", async (request) => void request.raw.setEncoding("utf8")),
  );
  expect(await server.post("/file", "é")).toEqual([2, null]);
  expect(await server.post("/file", Buffer.of(0xff, 1))).toBe(500);
  expect(server.logs[0].err.message).toContain("setEncoding()");
});

const echo = handle(endpoint.post("/").in({ body: text() }).out(text()), ({ body }) => ok(body));
const request = (headers = {}) => new Request("http://localhost/", { method: "POST", body: "four", headers });

test("a Request whose body is used up is a 500 whose log names the cure", async () => {
  const logs: any[] = [];
  const handler = toFetchHandler(echo, {
    logger: { stream: { write: (line) => logs.push(JSON.parse(line)) } },
  });
  const used = request();
  await used.text();
  expect((await handler(used)).status).toBe(500);
  expect(logs[0].err.message).toContain("request.clone()");
});

test.each(["3", "5"])("four bytes under a Content-Length of %s are refused", async (length) => {
  const response = await toFetchHandler(echo)(request({ "content-length": length }));
  expect([response.status, (await response.json()).detail]).toEqual([
    400,
    expect.stringContaining("Content-Length"),
  ]);
});

test("handlerTimeout's 503 stays a 503, and rolls back, if the logic returns while it waits in a hook", async () => {
  const [seen, timedOut] = [recorder(), gate()];
  const app = fastify({ handlerTimeout: 10, forceCloseConnections: true });
  app.addHook("onSend", async (_request, _reply, payload) => {
    timedOut.open();
    await sleep(20);
    return payload;
  });
  const commits: unknown[] = [];
  const inTransaction = middleware((_, next) => next().then((result) => (commits.push(result), result)));
  const slow = inTransaction.handle(endpoint.get("/").out(text()), () =>
    timedOut.opened.then(() => ok("late")),
  );
  await app.register(toFastify(slow, { interceptors: [seen] }));
  onTestFinished(() => app.close());
  const response = await fetch(await app.listen({ port: 0, host: "127.0.0.1" }));
  expect([response.status, (await response.json()).code]).toEqual([503, "FST_ERR_HANDLER_TIMEOUT"]);
  await eventually(() => expect(seen.ended).toEqual(["completed 503"]));
  expect(commits).toEqual([]);
});

test("a stream whose Response a middleware has dropped ends after 30 s, and one that is read does not", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const seen = recorder();
  const count = handle(endpoint.get("/").out(ndjson(z.int())), () => ok([1, 2]));
  const handler = toFetchHandler(count, { interceptors: [seen] });
  const call = () => handler(new Request("http://test/"));
  const [dropped, read] = [await call(), await call()];
  await read.body!.getReader().read();
  vi.advanceTimersByTime(30_000);
  expect(seen.ended).toEqual(["aborted 200"]);
  await expect(dropped.text()).rejects.toThrow("The response's body failed");
});

test("a Request with no Host header, as under HTTP/2, has that of its URL", async () => {
  const host = handle(endpoint.get("/").out(text()), (_, { request }) => ok(String(request.headers.host)));
  const response = await toFetchHandler(host)(new Request("https://api.example:8443/"));
  expect(await response.text()).toBe("api.example:8443");
});
