import { once } from "node:events";
import { connect as connectTcp } from "node:net";
import { fastify } from "fastify";
import { auth, endpoint, fail, json, ok, query, webSocket } from "tapir-ts";
import { guard, handle, toFastify } from "tapir-ts/server";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import * as z from "zod";
import { ASKS_BEFORE_UPGRADE } from "../../server/wire.js";
import { FASTIFY_WAYS, start } from "../../support/server.js";
import { collect, gate, plateau, served } from "../served.js";

const waitFor = (check) => vi.waitFor(check, 10_000);
const socketOf = (schema) => webSocket({ client: schema, server: schema });
const texts = endpoint.get("/talk").out(socketOf(z.string()));
const repeat = () => ok((messages) => messages);

/** A client that is not ours. `closed` gives the close code and reason. */
async function connect(url, options = {}) {
  const socket = new WebSocket(url.replace("http", "ws"), options);
  const messages: string[] = [];
  socket.on("message", (data: Buffer) => messages.push(data.toString())).on("error", () => {});
  const closed = new Promise((resolve) =>
    socket.on("close", (code, reason) => resolve([code, String(reason)])),
  );
  onTestFinished(() => socket.terminate());
  await once(socket, "open");
  return { socket, messages, closed };
}

describe.each(FASTIFY_WAYS)("under %s, a WebSocket", (way) => {
  test("carries typed messages both ways, and closes when the server's end", async () => {
    const description = endpoint
      .get("/talk")
      .in({ days: query(z.int()) })
      .out(webSocket({ client: z.date(), server: z.object({ later: z.date() }) }));
    const logic = ({ days }) =>
      ok(async function* (dates) {
        for await (const date of dates) {
          yield { later: new Date(+date + days * 86_400_000), secret: 1 };
          return;
        }
      });
    await using server = await served(description, logic, { way });
    const { value: connection } = await server.call({ days: 1 });
    await connection.send(new Date("2026-03-01"));
    expect(await collect(connection)).toEqual([{ later: new Date("2026-03-02") }]);
    await waitFor(() =>
      expect(server.endings).toMatchObject([{ outcome: "completed", response: { status: 101 } }]),
    );
  });

  test("is opened only after the guard, the inputs and the interceptors", async () => {
    const base = endpoint.securityIn({ token: auth.bearer() }).errorOut(403, json(z.string()));
    const description = base
      .get("/talk")
      .in({ room: query(z.int()) })
      .out(socketOf(z.string()));
    const stamp = {
      name: "stamp",
      async intercept(_, next) {
        const response = await next();
        response.headers["x-stamp"] = "1";
        return response;
      },
    };
    await using server = await served(description, repeat, {
      way,
      interceptors: [stamp],
      guard: guard(base, ({ token }) => (token === "good" ? ok("ada") : fail(403, "no"))),
    });
    const answer = async (path, token?) => {
      const socket = new WebSocket(server.url.replace("http", "ws") + path, {
        headers: token && { authorization: `Bearer ${token}` },
      });
      const { statusCode, headers } = await new Promise<any>((resolve) =>
        socket.on("upgrade", resolve).on("unexpected-response", (_, response) => resolve(response)),
      );
      socket.on("error", () => {}).terminate();
      return [statusCode, headers["x-stamp"]];
    };
    expect(await answer("/talk?room=1")).toEqual([401, "1"]);
    expect(await answer("/talk?room=1", "bad")).toEqual([403, "1"]);
    expect(await answer("/talk?room=x", "good")).toEqual([400, "1"]);
    expect(server.inputs).toEqual([]);
    expect(await answer("/talk?room=1", "good")).toEqual([101, "1"]);
  });

  test("is pinged every 15 s", async () => {
    await using server = await served(texts, repeat, { way });
    vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
    onTestFinished(() => void vi.useRealTimers());
    const { socket } = await connect(`${server.url}/talk`);
    vi.advanceTimersByTime(15_000);
    expect(await once(socket, "ping")).toEqual([Buffer.of()]);
  });

  test("answers a plain GET with 426", async () => {
    await using server = await served(texts, repeat, { way });
    expect(await server.get("/talk")).toMatchObject({ status: 426, headers: { upgrade: "websocket" } });
  });

  test.each([
    ["is no JSON", "{", 1007],
    ["doesn't fit", "7", 1007],
    ["is not UTF-8", Buffer.from([0x22, 0xff, 0x22]), 1007],
    ["is over 1 MiB", JSON.stringify("a".repeat(2 ** 20 - 1)), 1009],
  ])("closes for a message that %s, as the client's fault", async (_, message, code) => {
    await using server = await served(texts, repeat, { way });
    const { socket, closed } = await connect(`${server.url}/talk`);
    socket.send(message, { binary: false });
    expect(await closed).toEqual([code, expect.any(String)]);
    await waitFor(() => expect(server.endings).toMatchObject([{ outcome: "aborted", error: undefined }]));
    expect(server.problems()).toEqual([]);
  });

  test.each([
    ["by default", 2 ** 20, undefined, {}],
    ["set for the server", 100, { messageBytes: 100 }, {}],
    ["lowered for the endpoint", 100, { messageBytes: 200 }, { messageBytes: 100 }],
    ["raised for the endpoint", 200, { messageBytes: 100 }, { messageBytes: 200 }],
  ])("takes a message at the limit %s, and none past it", async (_, limit, limits, own) => {
    const other = handle(endpoint.get("/other").out(socketOf(z.string())), repeat);
    await using server = await start([handle(texts.limits(own), repeat), other], { way, limits });
    const { socket, messages, closed } = await connect(`${server.url}/talk`);
    socket.send(JSON.stringify("a".repeat(limit - 2)));
    await waitFor(() => expect(messages.map(({ length }) => length)).toEqual([limit]));
    socket.send(JSON.stringify("a".repeat(limit - 1)));
    expect(await closed).toEqual([1009, expect.any(String)]);
  });

  test.each([
    ["throws", () => Promise.reject(new Error("no"))],
    ["sends what doesn't fit", () => 7],
  ])("closes with 1011 when the logic %s", async (_, next) => {
    const logic = () =>
      ok(async function* () {
        yield next();
      });
    await using server = await served(texts, logic, { way });
    expect(await (await connect(`${server.url}/talk`)).closed).toEqual([1011, ""]);
    await waitFor(() => expect(server.endings).toMatchObject([{ outcome: "failed" }]));
  });

  test.each([
    ["close", "completed"],
    ["terminate", "aborted"],
  ])("aborts the signal and runs the producer's finally at the client's %s()", async (leave, outcome) => {
    const ended = gate();
    const logic = (_, { signal }) =>
      ok(async function* () {
        try {
          await once(signal, "abort");
          yield "too late";
        } finally {
          ended.open();
        }
      });
    await using server = await served(texts, logic, { way });
    (await connect(`${server.url}/talk`)).socket[leave]();
    await ended.opened;
    expect([server.endings, server.problems()]).toMatchObject([[{ outcome }], []]);
  });

  test("holds back a producer whose client doesn't read, and a client whose messages aren't read", async () => {
    const large = "a".repeat(65_536);
    let [produced, sent] = [0, 0];
    const logic = () =>
      ok(async function* () {
        for (; produced < 4096; produced++) yield large;
      });
    await using server = await served(texts, logic, { way });
    const { socket } = await connect(`${server.url}/talk`);
    socket.pause();
    const sendMore = (error?) => error || sent++ > 4096 || socket.send(`"${large}"`, sendMore);
    sendMore();
    expect(await plateau(() => produced + sent)).toBeLessThan(2048);
    socket.terminate();
  });

  test("leaves a request that offers another protocol to be served as it is", async () => {
    const double = handle(
      endpoint
        .post("/double")
        .in({ n: json(z.int()) })
        .out(json(z.int())),
      ({ n }) => ok(n * 2),
    );
    await using server = await start([handle(texts, repeat), double], { way });
    const headers = { connection: "Upgrade, HTTP2-Settings", upgrade: "h2c", "http2-settings": "" };
    expect(await server.post("/double", { headers, json: 21 })).toMatchObject({ status: 200, body: 42 });
  });

  test.each(ASKS_BEFORE_UPGRADE ? ["websocket"] : ["h2c", "websocket"])(
    "closes the connection of an upgrade to %s that is pipelined, after the answer before it",
    async (protocol) => {
      const first = handle(endpoint.get("/first"), async () => ok());
      await using server = await start([handle(texts, repeat), first], { way });
      const get = (path, more) => `GET ${server.prefix}${path} HTTP/1.1\r\nHost: a\r\n${more}\r\n`;
      const socket = connectTcp(server.port, "127.0.0.1");
      socket.write(get("/first", "") + get("/talk", `Connection: upgrade\r\nUpgrade: ${protocol}\r\n`));
      expect((await socket.toArray()).join("").match(/^HTTP\/1.1 \d+/gm)).toEqual(["HTTP/1.1 204"]);
    },
  );
});

describe("in a host's app", () => {
  async function host(prepare) {
    const warnings: string[] = [];
    const app = fastify({ logger: { level: "warn", stream: { write: (line) => warnings.push(line) } } });
    await prepare(app);
    onTestFinished(() => app.close());
    return { warnings, url: await app.listen({ port: 0, host: "127.0.0.1" }) };
  }

  async function replyTo(url) {
    const { socket, messages, closed } = await connect(url);
    socket.send('"hi"');
    await waitFor(() => expect(messages).toHaveLength(1));
    socket.close();
    await closed;
    return messages[0];
  }

  test("two plugins each have their sockets", async () => {
    const { url, warnings } = await host(async (app) => {
      await app.register(toFastify(handle(texts, repeat)), { prefix: "/a" });
      await app.register(toFastify(handle(texts, repeat)), { prefix: "/b" });
    });
    expect([await replyTo(`${url}/a/talk`), await replyTo(`${url}/b/talk`), warnings]).toEqual([
      '"hi"',
      '"hi"',
      [],
    ]);
  });

  test("the host's own upgrade listener keeps its paths", async () => {
    const own = new WebSocketServer({ noServer: true });
    const { url } = await host(async (app) => {
      await app.register(toFastify(handle(texts, repeat)));
      app.server.on("upgrade", (request, socket, head) => {
        if (request.url === "/own") own.handleUpgrade(request, socket, head, (opened) => opened.send("own"));
      });
    });
    expect([await replyTo(`${url}/own`), await replyTo(`${url}/talk`)]).toEqual(["own", '"hi"']);
  });
});
