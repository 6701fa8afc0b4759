import { once } from "node:events";
import { constants } from "node:http2";
import { fastify } from "fastify";
import { bytes, endpoint, header, ok, sse, stream, text, webSocket } from "tapir-ts";
import { handle, toFastify } from "tapir-ts/server";
import { describe, expect, test, vi } from "vitest";
import { WebSocket } from "ws";
import * as z from "zod";
import { start } from "../support/server.js";
import { dial, dialHttp2, eventually, gate, head, recorder } from "./wire.js";

const LARGE = 32 * 2 ** 20;
const LAST_CHUNK = /\r\n0\r\n\r\n$/;
const get = (path, version = "1.1") => head(`GET ${path} HTTP/${version}`);

function shop() {
  const work = gate();
  const notes: string[] = [];
  async function* twoParts(first, last, between) {
    try {
      yield first;
      if (await between()) yield last;
    } finally {
      notes.push("released");
    }
  }
  const finishes = () => work.opened.then(() => true);
  const stopsAt = (signal) => async () => !(signal.aborted || (await once(signal, "abort")));
  const endpoints = [
    handle(endpoint.get("/quick").out(text()), () => ok("quick")),
    handle(endpoint.get("/slow").out(text()), async (_, { signal }) => {
      await work.opened;
      notes.push(signal.aborted ? "worked, aborted" : "worked");
      return ok("slow");
    }),
    handle(endpoint.get("/large").out(bytes()), () => ok(new Uint8Array(LARGE))),
    handle(endpoint.get("/events").out(sse(z.int())), (_, { signal }) =>
      ok(twoParts({ data: 1 }, { data: 2 }, stopsAt(signal))),
    ),
    handle(endpoint.get("/deaf-events").out(sse(z.int())), () =>
      ok(twoParts({ data: 1 }, { data: 2 }, finishes)),
    ),
    handle(endpoint.get("/late-events").out(sse(z.int())), async () => {
      await work.opened;
      return ok(twoParts({ data: 1 }, { data: 2 }, () => new Promise(() => {})));
    }),
    handle(endpoint.get("/download").out(stream()), () => ok(twoParts("first", "last", finishes))),
    handle(endpoint.get("/obedient").out(stream()), (_, { signal }) =>
      ok(twoParts("first", "last", stopsAt(signal))),
    ),
    handle(
      endpoint.get("/sized").out({ length: header("content-length", z.int()), body: stream() }),
      (_, { signal }) =>
        ok({ length: 9, body: twoParts("first", "last", () => work.opened.then(() => !signal.aborted)) }),
    ),
    handle(endpoint.get("/socket").out(webSocket({ client: z.int(), server: z.int() })), (_, { signal }) =>
      ok(() => twoParts(1, 2, stopsAt(signal))),
    ),
  ];
  return { endpoints, notes, finish: work.open };
}

async function running({ graceMs = 60_000, ...options } = {}) {
  const [seen, { endpoints, notes, finish }] = [recorder(), shop()];
  // What had ended by the time that it ran.
  const onClosed = vi.fn(() => [...seen.ended, ...notes]);
  const server = await start(endpoints, {
    interceptors: [seen],
    shutdown: { graceMs },
    onClosed,
    ...options,
  });
  const begun = (count = 1) => eventually(() => expect(seen.started).toHaveLength(count));
  async function closesAfter(...events) {
    await server.close();
    expect(onClosed.mock.results.map(({ value }) => value.toSorted())).toEqual([
      events.map(String).toSorted(),
    ]);
  }
  return { ...server, finish, begun, onClosed, closesAfter, ended: seen.ended };
}

test("a call under way finishes and closes its connection, while the port is closed already", async () => {
  const server = await running();
  using peer = await dial(server.port, get("/slow"));
  await server.begun();
  void server.close();
  await expect(dial(server.port)).rejects.toMatchObject({ code: "ECONNREFUSED" });
  expect(server.onClosed).not.toHaveBeenCalled();
  server.finish();
  await peer.closed;
  expect(peer.text).toMatch(/^HTTP\/1.1 200 .*connection: close.*slow$/s);
  await server.closesAfter("worked", "completed 200");
});

test("a request that arrives on an open connection gets 503, and is counted", async () => {
  const server = await running();
  using peer = await dial(server.port, `${get("/quick")}GET /quick HTTP/1.1\r\n`);
  await peer.receives("quick");
  void server.close();
  peer.socket.write("host: test\r\n\r\n");
  await peer.closed;
  expect(peer.text).toMatch(/HTTP\/1.1 503 .*connection: close.*urn:tapir:refusal:shutting-down/s);
  await server.closesAfter("completed 200", "completed 503");
});

test("idle connections, used or not, don't hold it up", async () => {
  const server = await running();
  using unused = await dial(server.port);
  using used = await dial(server.port, get("/quick"));
  await used.receives("quick");
  await server.closesAfter("completed 200");
  expect(await Promise.all([unused.closed, used.closed])).toEqual(["end", "end"]);
});

test("a large response that a slow client is still reading arrives whole", async () => {
  const server = await running();
  using unused = await dial(server.port);
  using peer = await dial(server.port, get("/large"));
  await once(peer.socket, "data");
  peer.socket.pause();
  void server.close();
  await unused.closed;
  peer.socket.resume();
  await peer.closed;
  expect(peer.text.length - peer.text.indexOf("\r\n\r\n") - 4).toBe(LARGE);
  await server.closesAfter("completed 200");
});

test("onClosed waits for logic whose client has left", async () => {
  const server = await running();
  using unused = await dial(server.port);
  using peer = await dial(server.port, get("/slow"));
  await server.begun();
  peer.socket.destroy();
  await eventually(() => expect(server.ended).toEqual(["aborted -"]));
  void server.close();
  await unused.closed;
  setTimeout(() => server.finish(), 100);
  await server.closesAfter("aborted -", "worked, aborted");
});

test.each([
  ["/events", ["released"]],
  ["/deaf-events", []],
])("the event stream %s ends in good order", async (path, notes) => {
  const server = await running();
  using peer = await dial(server.port, get(path));
  await peer.receives("data: 1");
  await server.closesAfter("completed 200", ...notes);
  await peer.closed;
  expect(peer.text).toMatch(LAST_CHUNK);
  expect(server.logs.filter(({ level }) => level > 30)).toEqual([]);
});

test("an event stream that begins during the drain ends at once", async () => {
  const server = await running();
  using peer = await dial(server.port, get("/late-events"));
  await server.begun();
  void server.close();
  await expect(dial(server.port)).rejects.toThrow("ECONNREFUSED");
  server.finish();
  await server.closesAfter("completed 200");
  await peer.closed;
  expect(peer.text).toMatch(LAST_CHUNK);
});

test("a socket closes with 1001", async () => {
  const server = await running();
  const socket = new WebSocket(`${server.url}/socket`);
  await once(socket, "message");
  const closed = once(socket, "close");
  await server.closesAfter("completed 101", "released");
  expect((await closed)[0]).toBe(1001);
});

test.each([
  ["/download", /last\r\n0\r\n\r\n$/],
  ["/sized", /firstlast$/],
])("%s is left to finish", async (path, end) => {
  const server = await running();
  using unused = await dial(server.port);
  using peer = await dial(server.port, get(path));
  await peer.receives("first");
  void server.close();
  await unused.closed;
  server.finish();
  await peer.closed;
  expect(peer.text).toMatch(end);
  await server.closesAfter("completed 200", "released");
});

describe.each([
  ["stops at its signal", "/obedient", 60_000, ["failed 200", "released"]],
  ["outlasts the grace", "/download", 30, ["aborted 200"]],
])("a download that %s doesn't look whole", (_, path, graceMs, events) => {
  test.each(["1.1", "1.0"])("under HTTP/%s", async (version) => {
    const server = await running({ graceMs });
    using peer = await dial(server.port, get(path, version));
    await peer.receives("first");
    await server.closesAfter(...events);
    const how = await peer.closed;
    expect(version === "1.0" ? how === "end" : LAST_CHUNK.test(peer.text)).toBe(false);
  });

  test("under HTTP/2", async () => {
    const server = await running({ graceMs, fastify: { http2: true } } as object);
    using peer = dialHttp2(server.url);
    const call = peer.call(path);
    await once(call.stream, "data");
    await server.closesAfter(...events);
    expect(await call.closed).not.toBe(constants.NGHTTP2_NO_ERROR);
  });
});

test("a call that outlasts the grace is cut, and the log says so", async () => {
  const server = await running({ graceMs: 30 });
  using peer = await dial(server.port, get("/slow"));
  await server.begun();
  await server.closesAfter("aborted -");
  await peer.closed;
  expect(peer.text).toBe("");
  expect(server.logs.at(-1)).toMatchObject({ level: 40, calls: 1 });
});

test("under HTTP/2 the client gets GOAWAY, and its calls under way finish", async () => {
  const server = await running({ fastify: { http2: true } } as object);
  using peer = dialHttp2(server.url);
  const [slow, events] = [peer.call("/slow"), peer.call("/deaf-events")];
  await once(events.stream, "data");
  void server.close();
  await once(peer.session, "goaway");
  expect(await events.closed).toBe(0);
  server.finish();
  expect([await slow.closed, slow.text]).toEqual([0, "slow"]);
  await server.closesAfter("completed 200", "completed 200", "worked", "released");
});

test("a host's close() ends the plugin's event streams and sockets", async () => {
  const app = fastify();
  await app.register(toFastify(shop().endpoints));
  const url = await app.listen({ port: 0, host: "127.0.0.1" });
  using peer = await dial(Number(new URL(url).port), get("/deaf-events"));
  const socket = new WebSocket(`${url}/socket`);
  await Promise.all([peer.receives("data: 1"), once(socket, "message")]);
  const [[code]] = await Promise.all([once(socket, "close"), peer.closed, app.close()]);
  expect(code).toBe(1001);
  expect(peer.text).toMatch(LAST_CHUNK);
});
