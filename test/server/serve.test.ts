import { Server } from "node:net";
import { fastify } from "fastify";
import { endpoint, json, ok } from "tapir-ts";
import { handle, serve } from "tapir-ts/server";
import { expect, test, vi } from "vitest";
import * as z from "zod";

const endpoints = handle(endpoint.get("/me").out(json(z.string())), (_, { request }) =>
  ok(`${request.protocol} ${request.httpVersion} ${request.remoteAddress}`),
);
const served = (options = {}) => serve({ endpoints, port: 0, logger: false, ...options });
const portOf = ({ url }) => Number(new URL(url).port);
const handlers = () => ["SIGINT", "SIGTERM", "SIGUSR2"].map((signal) => process.listenerCount(signal));
const me = async ({ url }, headers = {}) => (await fetch(`${url}/me`, { headers })).json();

test.each([
  [undefined, "localhost"],
  ["127.0.0.1", "127.0.0.1"],
  ["0.0.0.0", "localhost"],
])("the host %s gives a URL that can be opened", async (host, name) => {
  await using server = await served({ host });
  expect(server.url).toBe(`http://${name}:${portOf(server)}`);
  expect(await me(server)).toBe("http 1.1 127.0.0.1");
});

test("a port that is taken is named with the cause, and nothing is left open", async () => {
  await using first = await served();
  const [app, onClose, onClosed, before] = [fastify(), vi.fn(async () => {}), vi.fn(), handlers()];
  await expect(
    served({ port: portOf(first), fastify: app.addHook("onClose", onClose), onClosed }),
  ).rejects.toMatchObject({
    name: "TapirError",
    code: "LISTEN_FAILED",
    message: `Can't listen on localhost:${portOf(first)}: the port is taken. Stop what is using it, or choose another (EADDRINUSE).`,
  });
  expect([app.server.listening, onClose.mock.calls.length, onClosed.mock.calls.length, handlers()]).toEqual([
    false,
    1,
    0,
    before,
  ]);
});

test("a port that is forbidden is named with the cause", async () => {
  // Tests may run as root, for whom no port is.
  using _ = vi.spyOn(Server.prototype, "listen").mockImplementation(function (this: Server) {
    process.nextTick(() => this.emit("error", Object.assign(new Error("listen EACCES"), { code: "EACCES" })));
    return this;
  });
  await expect(served({ port: 80, host: "::1" })).rejects.toThrow(
    "Can't listen on [::1]:80: this process may not use the port",
  );
});

test.each([
  [{ port: Number.NaN }, "from 0 to 65535, not NaN"],
  [{ port: "8080" }, 'not the text "8080"'],
  [{ port: 65_536 }, "not 65536"],
  [{ shutdown: { graceMs: -1 } }, "shutdown.graceMs"],
  [{ shutdown: { signals: ["SIGKILL"] } }, "shutdown.signals"],
  [{ shutdown: { signals: "SIGTERM" } }, "shutdown.signals"],
  [{ onClosed: true }, "onClosed"],
])("%j is a start-up error", async (options, message) => {
  await expect(served(options)).rejects.toMatchObject({
    code: "INVALID_OPTION",
    message: expect.stringContaining(message),
  });
});

test.each([
  [undefined, [1, 1, 0]],
  [["SIGUSR2"], [0, 0, 1]],
  [[], [0, 0, 0]],
])("the signals %j are handled only while it runs", async (signals, added) => {
  const before = handlers();
  const server = await served({ shutdown: { signals } });
  expect(handlers().map((count, index) => count - before[index]!)).toEqual(added);
  await server.close();
  expect(handlers()).toEqual(before);
});

test.each([
  ["twice", (server) => Promise.all([server.close(), server.close()]).then(server.close)],
  ["through its app", (server) => server.app.close()],
])("closed %s, it runs the app's hooks and then onClosed, once each", async (_, close) => {
  const steps: string[] = [];
  const app = fastify().addHook("onClose", async () => void steps.push("app"));
  const server = await served({
    fastify: app,
    onClosed: () => new Promise(setImmediate).then(() => steps.push("onClosed")),
  });
  await close(server);
  await server.closed;
  expect(steps).toEqual(["app", "onClosed"]);
});

test("what onClosed throws rejects close() and closed", async () => {
  const before = handlers();
  const server = await served({ onClosed: () => Promise.reject(new Error("broken")) });
  await expect(server.close()).rejects.toThrow("broken");
  await expect(server.closed).rejects.toThrow("broken");
  expect(handlers()).toEqual(before);
});

test.each([
  [false, "http 1.1 127.0.0.1"],
  ["127.0.0.1", "https 1.1 203.0.113.7"],
])("with trustProxy %s, the request is %s", async (trustProxy, seen) => {
  await using server = await served({ fastify: { trustProxy } });
  expect(await me(server, { "x-forwarded-for": "203.0.113.7", "x-forwarded-proto": "https" })).toBe(seen);
});

test("an instance of the user's own keeps its routes, its hooks and its not-found handler", async () => {
  const app = fastify()
    .addHook("onRequest", async (_, reply) => void reply.header("x-host", "yes"))
    .post("/echo", async (request) => request.body)
    .setNotFoundHandler((_, reply) => reply.code(404).send("the host's"));
  await using server = await served({ fastify: app });
  expect(server.app).toBe(app);
  expect((await app.inject("/me/")).headers).toMatchObject({ "x-host": "yes", "content-length": "20" });
  expect((await app.inject({ method: "POST", url: "/echo", body: { a: 1 } })).json()).toEqual({ a: 1 });
  expect((await app.inject("/nowhere")).body).toBe("the host's");
});

test("a logger of the user's own is used", async () => {
  const lines: string[] = [];
  const loggerInstance = fastify({ logger: { stream: { write: (line) => void lines.push(line) } } }).log;
  await using _ = await serve({ endpoints, port: 0, fastify: { loggerInstance } });
  expect(lines).toEqual([expect.stringContaining("Server listening at")]);
});
