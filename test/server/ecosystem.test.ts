import { once } from "node:events";
import { Readable } from "node:stream";
import { gunzipSync, gzipSync } from "node:zlib";
import compress from "@fastify/compress";
import cookies from "@fastify/cookie";
import helmet from "@fastify/helmet";
import hostMultipart from "@fastify/multipart";
import rateLimit from "@fastify/rate-limit";
import hostSockets from "@fastify/websocket";
import { fastify } from "fastify";
import { cookie, endpoint, json, multipart, ndjson, ok, setCookie, text, webSocket } from "tapir-ts";
import { cors, fastifyOf, handle, implement, serve, toFastify } from "tapir-ts/server";
import { describe, expect, test } from "vitest";
import { WebSocket } from "ws";
import * as z from "zod";
import { FASTIFY_WAYS } from "../support/server.js";
import { ASKS_BEFORE_UPGRADE, dial, eventually, head, recorder } from "./wire.js";

const LONG = "long ".repeat(1000);
const ping = endpoint.get("/ping").out(text());
const echo = handle(
  endpoint
    .post("/echo")
    .in({ body: json(z.string()) })
    .out(json(z.string())),
  ({ body }) => ok(body),
);
const posting = (body, headers = {}) => ({
  method: "POST",
  body,
  headers: { "content-type": "application/json", ...headers },
});

describe.each(FASTIFY_WAYS)("under %s", (way) => {
  async function host(prepare, endpoints, options = {}) {
    const app = fastify({ forceCloseConnections: true });
    await prepare(app);
    if (way === "serve")
      await serve({ endpoints, port: 0, fastify: app, shutdown: { graceMs: 0 }, ...options });
    else
      await app
        .register(toFastify(endpoints, options))
        .then(() => app.listen({ port: 0, host: "127.0.0.1" }));
    const url = app.listeningOrigin;
    const call = (path, init?) => fetch(url + path, init);
    async function statuses(...paths) {
      const found: number[] = [];
      for (const path of paths) found.push((await call(path)).status);
      return found;
    }
    const port = Number(new URL(url).port);
    return { app, url, port, call, statuses, [Symbol.asyncDispose]: () => app.close() };
  }

  test("@fastify/rate-limit counts our routes together with the host's", async () => {
    const prepare = async (app) => (await app.register(rateLimit, { max: 3 })).get("/own", () => "own");
    await using server = await host(
      prepare,
      handle(ping, () => ok("pong")),
    );
    expect(await server.statuses("/ping", "/own", "/ping/", "/ping")).toEqual([200, 200, 200, 429]);
  });

  test("a route's own rate limit is one count for all its spellings, and apart from another route's", async () => {
    const endpoints = implement(
      { ping, tree: endpoint.get("/tree/{*rest}") },
      { ping: () => ok("pong"), tree: () => ok() },
      { fastify: { config: { rateLimit: { max: 2 } }, onRequest: [async () => {}] } },
    );
    await using server = await host((app) => app.register(rateLimit, { global: false }), endpoints);
    expect(await server.statuses("/ping", "/ping/", "/ping", "/ping/")).toEqual([200, 200, 429, 429]);
    expect(await server.statuses("/tree/a", "/tree", "/tree/b", "/tree")).toEqual([204, 204, 429, 429]);
  });

  test("@fastify/helmet's headers are on responses and refusals", async () => {
    await using server = await host((app) => app.register(helmet), echo);
    const responses = [await server.call("/echo", posting('"a"')), await server.call("/echo/", posting("1"))];
    expect(responses.map(({ status, headers }) => [status, headers.get("x-frame-options")])).toEqual([
      [200, "SAMEORIGIN"],
      [400, "SAMEORIGIN"],
    ]);
  });

  test("@fastify/compress packs fixed and lazy bodies once, and keeps our Vary", async () => {
    const lines = handle(endpoint.get("/lines").out(ndjson(z.string())), () => ok([LONG]));
    const prepare = (app) => app.register(compress, { customTypes: /json/ });
    await using server = await host(prepare, [echo, lines], { interceptors: [cors({ origins: [] })] });
    const headers = { "accept-encoding": "gzip" };
    for (const request of [
      { url: "/echo/", ...posting(`"${LONG}"`, headers) },
      { url: "/lines", headers },
    ]) {
      const response = await server.app.inject(request as object);
      expect(JSON.parse(String(gunzipSync(response.rawPayload)))).toBe(LONG);
      expect(String(response.headers.vary)).toMatch(/Origin.*accept-encoding/i);
    }
  });

  test.each([
    ["fits", gzipSync('"a"'), 200],
    ["unpacks past the limit", gzipSync(`"${LONG}"`), 413],
    ["is no gzip", Buffer.from("plain"), 400],
  ])("a body that @fastify/compress unpacks, and that %s, gets its answer", async (_, body, status) => {
    await using server = await host((app) => app.register(compress), echo, { limits: { bodyBytes: 100 } });
    expect((await server.call("/echo", posting(body, { "content-encoding": "gzip" }))).status).toBe(status);
  });

  test("@fastify/cookie reads and sets cookies beside ours", async () => {
    const visit = handle(
      endpoint
        .get("/visit")
        .in({ count: cookie(z.int()) })
        .out(setCookie("count", z.int())),
      ({ count }, context) => {
        const { request, reply } = fastifyOf(context);
        reply.setCookie("seen", String(request.cookies.count));
        return ok({ value: count + 1 });
      },
    );
    await using server = await host((app) => app.register(cookies), visit);
    const { headers } = await server.call("/visit", { headers: { cookie: "count=1" } });
    expect(headers.getSetCookie().map((line) => line.split(";")[0])).toEqual(["count=2", "seen=1"]);
  });

  test.each([false, true, "keyValues"])(
    "@fastify/multipart (attachFieldsToBody: %s) and we each read our own uploads",
    async (attachFieldsToBody) => {
      const upload = handle(
        endpoint
          .post("/ours")
          .in({ body: multipart(z.object({ note: z.file() })) })
          .out(text()),
        async ({ body }) => ok(await body.note.text()),
      );
      const prepare = async (app) =>
        (await app.register(hostMultipart, { attachFieldsToBody })).post("/own", async (request) => {
          const note = request.body?.note ?? (await request.file());
          return String(note.toBuffer ? await note.toBuffer() : note);
        });
      await using server = await host(prepare, upload);
      const body = new FormData();
      body.set("note", new File(["hello"], "note.txt"));
      for (const path of ["/ours", "/own"])
        expect(await (await server.call(path, { method: "POST", body })).text()).toBe("hello");
    },
  );

  test("a hook that sets request.body doesn't take the body's place", async () => {
    const prepare = (app) =>
      app.addHook(
        "preValidation",
        async (request) => void (request.body = { ...request.body, by: "the host" }),
      );
    await using server = await host(prepare, echo);
    expect(await (await server.call("/echo", posting('"mine"'))).json()).toBe("mine");
  });

  test("a hook that reads request.body finds none, and leaves the body to the endpoint", async () => {
    const found: unknown[] = [];
    const prepare = (app) => app.addHook("preHandler", async (request) => void found.push(request.body));
    await using server = await host(prepare, echo);
    expect(await (await server.call("/echo", posting('"mine"'))).json()).toBe("mine");
    expect(found).toEqual([undefined]);
  });

  test("a hook given for an endpoint runs for it alone, and its error is the host's to answer", async () => {
    const preHandler = () => Promise.reject(Object.assign(new Error("no"), { statusCode: 418 }));
    const endpoints = [
      handle(ping, () => ok("pong"), { fastify: { preHandler } }),
      handle(endpoint.get("/other"), () => ok()),
    ];
    const prepare = (app) =>
      app.setErrorHandler((error, _, reply) => reply.code(error.statusCode + 4).send());
    await using server = await host(prepare, endpoints);
    expect(await server.statuses("/ping", "/ping/", "/other")).toEqual([422, 422, 204]);
  });

  const greeter = handle(
    endpoint.get("/ours").out(webSocket({ client: z.string(), server: z.string() })),
    () =>
      ok(async function* () {
        yield "ours";
      }),
  );

  test("@fastify/websocket serves the host's sockets and ours", async () => {
    const prepare = async (app) =>
      (await app.register(hostSockets)).get("/own", { websocket: true }, (socket) => socket.send('"own"'));
    await using server = await host(prepare, [greeter, echo]);
    for (const name of ["own", "ours"]) {
      const socket = new WebSocket(`${server.url}/${name}`);
      expect(JSON.parse((await once(socket, "message"))[0])).toBe(name);
      socket.terminate();
    }
    expect(await (await server.call("/echo", posting('"a"'))).json()).toBe("a");
  });

  test("two plugins and a host's sibling scope each serve their own sockets", async () => {
    const prepare = async (app) => {
      await app.register(toFastify(greeter), { prefix: "/other" });
      await app.register(async (scope) => {
        await scope.register(hostSockets);
        scope.get("/own", { websocket: true }, (socket) => socket.send('"own"'));
      });
    };
    await using server = await host(prepare, greeter);
    for (const path of ["/own", "/ours", "/other/ours"]) {
      const socket = new WebSocket(server.url + path);
      expect(JSON.parse((await once(socket, "message"))[0])).toBe(path.split("/").at(-1));
      socket.terminate();
    }
  });

  test("two plugins with sockets leave a handshake to neither its 404", async () => {
    await using server = await host((app) => app.register(toFastify(greeter), { prefix: "/other" }), greeter);
    for (const path of ["/ours", "/other/ours"]) {
      const socket = new WebSocket(server.url + path);
      expect(JSON.parse((await once(socket, "message"))[0])).toBe("ours");
      socket.terminate();
    }
    const [error] = await once(new WebSocket(`${server.url}/nowhere`), "error");
    expect(error.message).toMatch(/404/);
  });

  const offer = (protocol) =>
    head(
      "POST /echo HTTP/1.1",
      "connection: upgrade",
      `upgrade: ${protocol}`,
      "content-type: application/json",
      "content-length: 7",
    );

  test.each(["h2c", "websocket"])(
    "beside a socket endpoint, a POST that offers %s keeps its body and its connection",
    async (protocol) => {
      await using server = await host(() => {}, [greeter, echo]);
      using peer = await dial(server.port);
      for (const body of ['"first"', '"again"', '"third"']) {
        peer.socket.write(offer(protocol) + body);
        await peer.receives(body);
      }
      expect(peer.statuses()).toEqual([200, 200, 200]);
    },
  );

  test.each(["", "x"])(
    "a handshake that declares a body, and sends %j of it, ends with its connection",
    async (body) => {
      const seen = recorder();
      await using server = await host(() => {}, greeter, { interceptors: [seen] });
      const headers = [
        "sec-websocket-version: 13",
        `sec-websocket-key: ${btoa("sixteen letters.")}`,
        "content-length: 1",
      ];
      using peer = await dial(
        server.port,
        head("GET /ours HTTP/1.1", "connection: upgrade", "upgrade: websocket", ...headers) + body,
      );
      await peer.receives('"ours"');
      peer.socket.destroy();
      await eventually(() => expect(seen.ended).toEqual([expect.stringMatching(/ 101$/)]));
    },
  );

  const handshake = head("GET /ours HTTP/1.1", "connection: upgrade", "upgrade: websocket");
  const h2c = `${offer("h2c")}"again"`;
  const upgrades = Object.entries({
    "a handshake": handshake,
    ...(!ASKS_BEFORE_UPGRADE && { "an offer": h2c }),
  });
  const lines = handle(endpoint.get("/lines").out(ndjson(z.string())), () =>
    ok([...Array.from({ length: 4 }, () => LONG.repeat(100)), "last"]),
  );

  test.each(upgrades)(
    "%s that is pipelined behind a stream lets it finish, and then closes the connection",
    async (_, upgrade) => {
      await using server = await host(() => {}, [greeter, echo, lines]);
      using peer = await dial(server.port, head("GET /lines HTTP/1.1") + upgrade);
      await peer.receives('"last"');
      await peer.closed;
      expect([peer.statuses(), peer.text.slice(-5)]).toEqual([[200], "0\r\n\r\n"]);
    },
  );

  test.runIf(ASKS_BEFORE_UPGRADE)(
    "an offer that is pipelined behind a stream is served after it",
    async () => {
      await using server = await host(() => {}, [greeter, echo, lines]);
      using peer = await dial(server.port, head("GET /lines HTTP/1.1") + h2c);
      await peer.receives('"again"');
      expect(peer.statuses()).toEqual([200, 200]);
      expect(peer.text).toMatch(/"last"\n\r\n0\r\n\r\nHTTP\/1.1 200/);
    },
  );

  test.each([
    ["a handshake", handshake, false],
    ["an offer", h2c, ASKS_BEFORE_UPGRADE],
  ])(
    "a client that leaves with %s in its pipeline aborts the call before it",
    async (_, upgrade, isServed) => {
      const seen = recorder();
      const waits = handle(endpoint.get("/waits"), (_, { signal }) => once(signal, "abort").then(() => ok()));
      await using server = await host(() => {}, [greeter, echo, waits], { interceptors: [seen] });
      using peer = await dial(server.port, head("GET /waits HTTP/1.1") + upgrade);
      await eventually(() => expect(seen.started).toEqual(isServed ? ["/waits", "/echo"] : ["/waits"]));
      peer.socket.end();
      await eventually(() =>
        expect(seen.ended).toEqual(isServed ? ["aborted -", "aborted 200"] : ["aborted -"]),
      );
    },
  );

  test.each([
    ["a body", () => posting('"a"'), 200],
    ["a streamed body", () => posting(Readable.from(['"a', '"'])), 200],
    ["a body over the limit", () => posting(`"${LONG}"`), 413],
    ["a body that is refused unread", () => posting("a", { "content-type": "image/png" }), 415],
  ])("an injected request with %s completes", async (_, request, status) => {
    const seen = recorder();
    await using server = await host(() => {}, echo, { interceptors: [seen], limits: { bodyBytes: 100 } });
    expect((await server.app.inject({ url: "/echo", ...request() } as object)).statusCode).toBe(status);
    await eventually(() => expect(seen.ended).toEqual([`completed ${status}`]));
  });
});
