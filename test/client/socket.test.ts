import { getEventListeners, once } from "node:events";
import { auth, endpoint, fail, json, ok, query, webSocket } from "tapir-ts";
import { createClient, unwrap } from "tapir-ts/client";
import { guard } from "tapir-ts/server";
import { describe, expect, onTestFinished, test } from "vitest";
import { WebSocketServer } from "ws";
import * as z from "zod";
import { all, clientOf, plainServer, restingCount, TRANSPORTS } from "./transports.js";

const messages = webSocket({ client: z.object({ n: z.int() }), server: z.object({ at: z.date() }) });
const secured = endpoint.securityIn({ token: auth.bearer() }).errorOut(403, json(z.string()));
const api = {
  talk: secured
    .get("/talk")
    .in({ last: query(z.int().optional()) })
    .out(messages),
};
const talk = guard(secured, ({ token }) => (token === "good" ? ok() : fail(403, "not you"))).implement(api, {
  talk: ({ last }) =>
    ok(async function* (incoming) {
      for await (const { n } of incoming) {
        yield { at: new Date(n) };
        if (n === last) return;
      }
    }),
});
const AT_ZERO = '{"at":"1970-01-01T00:00:00Z"}';

describe.each(TRANSPORTS)("a WebSocket on $name", ({ transport }) => {
  const served = () => clientOf(api, {}, { transport, security: { token: "good" } }, talk);

  async function connect(options) {
    const { baseUrl, server } = await plainServer(() => {});
    const accepted = once(new WebSocketServer({ server }), "connection");
    const connection = unwrap(
      await createClient(endpoint.get("/").out(messages), { baseUrl, transport })({}, options),
    );
    const [peer] = await accepted;
    onTestFinished(() => peer.terminate());
    return { connection, peer };
  }

  test("carries typed messages both ways, and ends when the server does", async () => {
    const result = await (await served()).talk({ last: 2 });
    expect([result.status, result.headers.get("upgrade")]).toEqual([101, "websocket"]);
    await result.value.sendAll([{ n: 1 }, { n: 2 }]);
    expect(await all(result.value)).toEqual([{ at: new Date(1) }, { at: new Date(2) }]);
  });

  test("an upgrade that the guard fails gives the declared error", async () => {
    const result = await (await served()).talk({}, { security: { token: "bad" } });
    expect(result).toMatchObject({ ok: false, status: 403, error: "not you" });
  });

  test("an upgrade with no credential is refused", async () => {
    await expect((await served()).talk({}, { security: { token: undefined } })).rejects.toMatchObject({
      kind: "refused",
      problem: { status: 401 },
    });
  });

  test("a handshake that is never answered times out", async () => {
    const { baseUrl } = await plainServer(() => {});
    await expect(createClient(api, { baseUrl, transport, timeoutMs: 50 }).talk()).rejects.toMatchObject({
      kind: "timeout",
    });
  });

  test("a message that doesn't fit is not sent, and the socket stays open", async () => {
    const { connection, peer } = await connect();
    await expect(connection.send({ n: 1.5 })).rejects.toMatchObject({
      kind: "input",
      errors: [{ pointer: "/n" }],
    });
    await expect(connection.sendAll([{}])).rejects.toMatchObject({ kind: "input" });
    const arrival = once(peer, "message");
    await connection.send({ n: 1 });
    expect(String((await arrival)[0])).toBe('{"n":1}');
  });

  test("a message that arrives and doesn't fit closes the socket with 4007", async () => {
    const { connection, peer } = await connect();
    const closing = once(peer, "close");
    peer.send('{"at":1}');
    await expect(all(connection)).rejects.toMatchObject({ kind: "decode", errors: [{ pointer: "/at" }] });
    expect((await closing)[0]).toBe(4007);
  });

  test("leaving the loop closes it, and frees the caller's signal", async () => {
    const { signal } = new AbortController();
    const { connection, peer } = await connect({ signal, timeoutMs: 20_000 });
    const closing = once(peer, "close");
    peer.send(AT_ZERO);
    for await (const _ of connection) break;
    expect((await closing)[0]).toBe(1000);
    await expect.poll(() => getEventListeners(signal, "abort")).toEqual([]);
  });

  test("another close than the normal one throws, after what came before it", async () => {
    const { connection, peer } = await connect();
    peer.send(AT_ZERO);
    peer.close(1011, "broken");
    const items = connection[Symbol.asyncIterator]();
    expect((await items.next()).value).toEqual({ at: new Date(0) });
    await expect(items.next()).rejects.toMatchObject({
      kind: "network",
      cause: { code: 1011, reason: "broken" },
    });
  });

  test("once it is closed, send throws and sendAll stops", async () => {
    const { connection } = await connect();
    connection.close();
    await expect(connection.send({ n: 1 })).rejects.toMatchObject({ kind: "network" });
    await expect(connection.sendAll([{ n: 1 }])).resolves.toBeUndefined();
  });

  test("the signal closes it", async () => {
    const controller = new AbortController();
    const { connection, peer } = await connect({ signal: controller.signal });
    const [reading, closing] = [all(connection), once(peer, "close")];
    controller.abort();
    await expect(reading).rejects.toMatchObject({ kind: "aborted" });
    expect((await closing)[0]).toBe(1000);
  });

  test("holds the server back while much is unread, and loses nothing", async () => {
    const { connection, peer } = await connect();
    const sent = { count: 0 };
    const sending = async () => {
      for (; sent.count < 48; sent.count++)
        await new Promise((done) => peer.send(AT_ZERO.padEnd(1_000_000), done));
      peer.close(1000);
    };
    void sending();
    expect(await restingCount(sent)).toBeLessThan(48);
    expect(await all(connection)).toHaveLength(48);
  });
});
