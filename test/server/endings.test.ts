import { once } from "node:events";
import { constants, createServer } from "node:http2";
import { bytes, endpoint, header, ok, stream, text } from "tapir-ts";
import { toNodeHandler } from "tapir-ts/node";
import { handle } from "tapir-ts/server";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { FASTIFY_WAYS, NODE_WAYS, start, WAYS } from "../support/server.js";
import { dial, dialHttp2, eventually, gate, head, recorder } from "./wire.js";

const LARGE = new Uint8Array(48 * 2 ** 20);

async function watched({ failsAt = Promise.resolve(), starter = start, ...options }: any) {
  const seen = recorder();
  const released: string[] = [];
  const untilAborted = async (signal) => signal.aborted || once(signal, "abort");
  const sized = endpoint.out({ length: header("content-length", z.int()), body: stream() });
  const endpoints = [
    handle(endpoint.get("/small").out(text()), () => ok("small")),
    handle(endpoint.get("/large").out(bytes()), () => ok(LARGE)),
    handle(endpoint.post("/upload").in({ body: text() }).limits({ bodyBytes: 10 }), () => ok()),
    handle(endpoint.get("/throws"), () => Promise.reject(new Error("broken"))),
    handle(endpoint.get("/waits"), async (_, { signal }) => {
      await untilAborted(signal);
      released.push("logic");
      return ok();
    }),
    handle(endpoint.get("/whole").out(stream()), () => ok(["first", "last"])),
    handle(endpoint.get("/endless").out(stream()), (_, { signal }) => {
      async function* chunks() {
        try {
          yield "first";
          await untilAborted(signal);
        } finally {
          released.push("producer");
        }
      }
      return ok(chunks());
    }),
    handle(endpoint.get("/fails").out(stream()), () => {
      async function* chunks() {
        yield "first";
        await failsAt;
        throw new Error("broken");
      }
      return ok(chunks());
    }),
    handle(sized.get("/short"), () => ok({ length: 9, body: ["first"] })),
    handle(sized.get("/longer-by-a-chunk"), () => ok({ length: 5, body: ["first", "last"] })),
    handle(sized.get("/long"), () => ok({ length: 6, body: ["first", "last"] })),
  ];
  const server = await starter(endpoints, {
    ...options,
    interceptors: [seen, ...(options.interceptors ?? [])],
  });
  return {
    ...server,
    released,
    begun: (count = 1) => eventually(() => expect(seen.started).toHaveLength(count)),
    /** Closes the server before the last look, so that a second `onEnd` would have come by then. */
    async endings(count = 1) {
      await eventually(() => expect(seen.ended.length).toBeGreaterThanOrEqual(count));
      await server.close();
      return seen.ended.toSorted();
    },
  };
}

const WHOLE = [
  ["GET /small", 200],
  ["GET /whole", 200],
  ["HEAD /endless", 200],
  ["GET /throws", 500],
  ["GET /nowhere", 404],
] as const;

describe.each([...WAYS.map((way) => [way, "1.1"]), ...NODE_WAYS.map((way) => [way, "1.0"])])(
  "under %s and HTTP/%s",
  (way, version) => {
    const ask = (server, call, ...headers) =>
      head(`${call.replace("/", `${server.prefix}/`)} HTTP/${version}`, ...headers);

    test.each(WHOLE)("%s completes with %i", async (call, status) => {
      await using server = await watched({ way });
      using peer = await dial(server.port, ask(server, call, "connection: close"));
      expect([await peer.closed, peer.statuses()]).toEqual(["end", [status]]);
      expect(await server.endings()).toEqual([`completed ${status}`]);
    });

    describe.each(["destroy", "resetAndDestroy"])("a client that leaves by %s", (leave) => {
      test("before the headers is aborted, and so is the logic's signal", async () => {
        await using server = await watched({ way });
        using peer = await dial(server.port, ask(server, "GET /waits"));
        await server.begun();
        peer.socket[leave]();
        expect(await server.endings()).toEqual(["aborted -"]);
        expect(server.released).toEqual(["logic"]);
      });

      test("during its own body is aborted", async () => {
        await using server = await watched({ way });
        using peer = await dial(
          server.port,
          `${ask(server, "POST /upload", "content-type: text/plain", "content-length: 9")}half`,
        );
        await server.begun();
        peer.socket[leave]();
        expect(await server.endings()).toEqual(["aborted -"]);
      });

      // A `Response` is whole once it is handed over.
      test.runIf(NODE_WAYS.includes(way))("during a large fixed body is aborted", async () => {
        await using server = await watched({ way });
        using peer = await dial(server.port, ask(server, "GET /large"));
        await once(peer.socket, "data");
        peer.socket[leave]();
        expect(await server.endings()).toEqual(["aborted 200"]);
      });

      test("during a lazy body is aborted, and the producer is released", async () => {
        await using server = await watched({ way });
        using peer = await dial(server.port, ask(server, "GET /endless"));
        await peer.receives("first");
        peer.socket[leave]();
        expect(await server.endings()).toEqual(["aborted 200"]);
        expect(server.released).toEqual(["producer"]);
      });
    });

    test("a body that throws has failed, and doesn't look whole", async () => {
      const failure = gate();
      await using server = await watched({ way, failsAt: failure.opened });
      using peer = await dial(server.port, ask(server, "GET /fails"));
      await peer.receives("first");
      failure.open();
      expect(await peer.closed).toBe(version === "1.0" ? "ECONNRESET" : "end");
      expect(peer.text).not.toMatch(/\r\n0\r\n\r\n$/);
      expect(await server.endings()).toEqual(["failed 200"]);
    });

    test.each(["short", "long"])("a body too %s for its Content-Length has failed", async (name) => {
      await using server = await watched({ way });
      using peer = await dial(server.port, ask(server, `GET /${name}`));
      await peer.closed;
      expect(peer.text).not.toContain("firstl");
      expect(await server.endings()).toEqual(["failed 200"]);
    });

    test("a body that goes on after a chunk that fills its Content-Length doesn't look whole", async () => {
      await using server = await watched({ way });
      using peer = await dial(server.port, ask(server, "GET /longer-by-a-chunk"));
      await peer.closed;
      expect(peer.text).not.toContain("first");
      expect(await server.endings()).toEqual(["failed 200"]);
    });
  },
);

describe.each(WAYS)("under %s", (way) => {
  const pipelined = (server, ...paths) =>
    dial(server.port, paths.map((path) => head(`GET ${server.prefix}${path} HTTP/1.1`)).join(""));

  test("pipelined requests each complete", async () => {
    await using server = await watched({ way });
    using peer = await pipelined(server, "/whole", "/throws", "/whole", "/small");
    await peer.receives("small");
    expect(peer.statuses()).toEqual([200, 500, 200, 200]);
    expect(await server.endings(4)).toEqual([
      "completed 200",
      "completed 200",
      "completed 200",
      "completed 500",
    ]);
  });

  test.runIf(NODE_WAYS.includes(way))(
    "requests that wait in a pipeline are aborted with their connection",
    async () => {
      await using server = await watched({ way });
      using peer = await pipelined(server, "/endless", "/small", "/waits", "/endless");
      await server.begun(4);
      await peer.receives("first");
      peer.socket.destroy();
      expect(await server.endings(4)).toEqual(["aborted -", "aborted 200", "aborted 200", "aborted 200"]);
    },
  );

  test.runIf(NODE_WAYS.includes(way))(
    "a failing body in a pipeline spares the response before it",
    async () => {
      await using server = await watched({ way });
      using peer = await pipelined(server, "/whole", "/fails", "/small");
      await peer.closed;
      expect(peer.text).toContain("last\r\n0\r\n\r\n");
      expect(await server.endings(3)).toEqual(["aborted 200", "completed 200", "failed 200"]);
    },
  );

  test.runIf(FASTIFY_WAYS.includes(way)).each(["/small", "/whole"])(
    "an injected request for %s completes",
    async (path) => {
      await using server = await watched({ way });
      expect((await server.app.inject(server.prefix + path)).statusCode).toBe(200);
      expect(await server.endings()).toEqual(["completed 200"]);
    },
  );

  test.each([null, 7, { an: "object" }])("an interceptor's body of %j is a 500", async (body) => {
    await using server = await watched({
      way,
      interceptors: [{ name: "odd", intercept: () => ({ status: 200, headers: {}, body }) }],
    });
    expect((await server.get("/small")).status).toBe(500);
    expect(await server.endings()).toEqual(["completed 500"]);
  });

  test.each(["/small", "/whole"])(
    "a response to %s that Node won't write is a 500, and has failed",
    async (path) => {
      const intercept = (exchange, next) => {
        exchange.onHeaders(({ headers }) => (headers["x-note"] = "a\r\nb"));
        return next();
      };
      await using server = await watched({ way, interceptors: [{ name: "late", intercept }] });
      using peer = await pipelined(server, path);
      await peer.receives("urn:tapir:refusal:internal-error");
      expect(peer.text).toMatch(/^HTTP\/1.1 500 Internal Server Error/);
      expect(await server.endings()).toEqual(["failed 500"]);
    },
  );
});

async function startHttp2(endpoints, options) {
  const handler: any = toNodeHandler(endpoints, { ...options, logger: false });
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  const url = `http://127.0.0.1:${(server.address() as any).port}`;
  const sessions = new Set<{ destroy(): void }>();
  server.on("session", (session) => sessions.add(session));
  async function close() {
    for (const session of sessions) session.destroy();
    await new Promise((resolve) => server.close(resolve));
  }
  return { url, close, [Symbol.asyncDispose]: close };
}

describe.each([
  ["serve", { fastify: { http2: true } }],
  ["toNodeHandler", { starter: startHttp2 }],
])("under %s and HTTP/2", (_way, options) => {
  const posting = { ":method": "POST", "content-type": "text/plain" };

  test.each([...WHOLE, ["GET /large", 200] as const])("%s completes with %i", async (line, status) => {
    await using server = await watched(options);
    using peer = dialHttp2(server.url);
    const [method, path] = line.split(" ");
    const call = peer.call(path, { ":method": method });
    expect([await call.status, await call.closed]).toEqual([status, 0]);
    expect(await server.endings()).toEqual([`completed ${status}`]);
  });

  describe.each([
    ["cancels its stream", (_, call) => call.stream.close(constants.NGHTTP2_CANCEL)],
    ["destroys its stream", (_, call) => call.stream.destroy()],
    ["drops its connection", (peer) => peer.session.destroy()],
  ])("a client that %s", (_, leave) => {
    test.each([
      ["/waits", "aborted -"],
      ["/large", "aborted 200"],
      ["/endless", "aborted 200"],
    ])("during %s is %s", async (path, ending) => {
      await using server = await watched(options);
      using peer = dialHttp2(server.url);
      const call = peer.call(path);
      await (path === "/waits" ? server.begun() : once(call.stream, "data"));
      leave(peer, call);
      expect(await server.endings()).toEqual([ending]);
    });
  });

  test("a body that throws resets its stream alone", async () => {
    await using server = await watched(options);
    using peer = dialHttp2(server.url);
    expect(await peer.call("/fails").closed).toBe(constants.NGHTTP2_INTERNAL_ERROR);
    expect(await peer.call("/small").status).toBe(200);
    expect(await server.endings(2)).toEqual(["completed 200", "failed 200"]);
  });

  test.each([
    ["/upload", 413],
    ["/nowhere", 404],
  ])("a refusal at %s completes, though the client never ends its body", async (path, status) => {
    await using server = await watched(options);
    using peer = dialHttp2(server.url);
    const call = peer.call(path, posting);
    call.stream.write("more than ten bytes");
    expect([await call.status, await call.closed]).toEqual([status, 0]);
    expect(JSON.parse(call.text).status).toBe(status);
    expect(await server.endings()).toEqual([`completed ${status}`]);
  });
});
