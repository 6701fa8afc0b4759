import { once } from "node:events";
import { request } from "node:http";
import { auth, endpoint, fail, json, ndjson, ok, text, webSocket } from "tapir-ts";
import { guard } from "tapir-ts/server";
import { expect } from "vitest";
import * as z from "zod";
import { FASTIFY_WAYS } from "../../support/server.js";

export const staff = endpoint.securityIn({ token: auth.bearer() }).errorOut(403);
export const signedIn = guard(staff, ({ token }) => (token === "secret" ? ok("Ada") : fail(403)));

export const api = {
  get: endpoint.get("/books/{id}", { id: z.int() }).out(json(z.string())).errorOut(404),
  add: staff
    .post("/books")
    .in({ title: json(z.string()) })
    .out(201)
    .limits({ bodyBytes: 20 }),
  throws: endpoint.get("/throws"),
  waits: endpoint.get("/waits").out(text()),
  late: endpoint.get("/late").limits({ deadlineMs: 10 }),
  streams: endpoint.get("/streams").out(ndjson(z.int())),
  breaks: endpoint.get("/breaks").out(ndjson(z.int())),
  files: endpoint.get("/files/{*rest}"),
  health: endpoint.get("/health"),
  chat: endpoint.get("/chat").out(webSocket({ client: z.string(), server: z.string() })),
};

/**
 * An API with an endpoint for each way that a request can go. Those that wait go on at `release()`. It has the
 * WebSocket only for a way of serving that can.
 */
export function measuredApi(way = "serve") {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  let waiting = 0;
  async function wait(signal) {
    waiting++;
    await Promise.race([released, once(signal, "abort")]);
    signal.throwIfAborted();
  }
  async function* count(signal, last) {
    yield 1;
    await wait(signal);
    yield last();
  }
  const boom = () => {
    throw new RangeError("boom");
  };
  const { chat, ...portable } = api;
  const usual = signedIn.implement(portable, {
    get: ({ id }) => (id < 100 ? ok("Flatland") : fail(404)),
    add: () => ok(),
    throws: boom,
    waits: (_input, { signal }) => wait(signal).then(() => ok("done")),
    late: (_input, { signal }) => wait(signal).then(() => ok()),
    streams: (_input, { signal }) => ok(count(signal, () => 2)),
    breaks: (_input, { signal }) => ok(count(signal, boom)),
    files: () => ok(),
    health: () => ok(),
  });
  const socket = signedIn.implement({ chat }, { chat: () => ok((messages) => messages) });
  const endpoints = FASTIFY_WAYS.includes(way) ? [usual, socket] : usual;
  return { endpoints, release, waiting: (requests) => expect.poll(() => waiting, patiently).toBe(requests) };
}

export const patiently = { timeout: 15_000, interval: 10 };

/** A request that the test can leave. `firstChunk` and `closed` never reject. */
export function open(url) {
  const outgoing = request(url, { agent: false }).on("error", () => {});
  const firstChunk = new Promise((resolve) =>
    outgoing.on("response", (response) => response.on("error", () => {}).on("data", resolve)),
  );
  const closed = new Promise((resolve) => outgoing.on("close", resolve));
  outgoing.end();
  return { firstChunk, closed, leave: () => void outgoing.destroy() };
}
