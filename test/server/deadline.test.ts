import { setTimeout as sleep } from "node:timers/promises";
import { auth, endpoint, ok, stream, text } from "tapir-ts";
import { guard, handle } from "tapir-ts/server";
import { describe, expect, test, vi } from "vitest";
import { start, WAYS } from "../support/server.js";
import { dial, eventually, gate, head, recorder } from "./wire.js";

describe.each(WAYS)("under %s", (way) => {
  test.each([
    ["the endpoint", { deadlineMs: 20 }, {}],
    ["the server", {}, { deadlineMs: 20 }],
  ])(
    "a deadline of %s answers 503 and aborts the signal, with no error in the log",
    async (_, own, limits) => {
      const [seen, signals] = [recorder(), [] as AbortSignal[]];
      const slow = handle(endpoint.get("/").limits(own), (_, { signal }) => {
        signals.push(signal);
        return sleep(60_000, ok(), { signal });
      });
      await using server = await start(slow, { way, limits, interceptors: [seen] });
      expect((await server.get("/")).body).toMatchObject({
        status: 503,
        type: "urn:tapir:refusal:deadline-exceeded",
        detail: "No answer within the deadline of 20 ms",
      });
      expect(signals[0]?.reason.name).toBe("TimeoutError");
      await eventually(() => expect(seen.ended).toEqual(["completed 503"]));
      expect(server.logs.filter(({ level }) => level > 30)).toEqual([]);
    },
  );

  test("an endpoint can lift the server's deadline", async () => {
    const slow = handle(endpoint.get("/").limits({ deadlineMs: Infinity }), () => sleep(30, ok()));
    await using server = await start(slow, { way, limits: { deadlineMs: 1 } });
    expect((await server.get("/")).status).toBe(204);
  });

  test("it ends with the headers, so a stream may outlast it", async () => {
    const download = handle(endpoint.get("/").out(stream()), async (_, { signal }) => {
      async function* chunks() {
        yield await sleep(60, "whole", { signal });
      }
      return ok(chunks());
    });
    await using server = await start(download, { way, limits: { deadlineMs: 20 } });
    expect((await server.get("/")).text).toBe("whole");
  });

  test("a stream that comes too late is closed unread", async () => {
    const [work, cancel] = [gate(), vi.fn()];
    const late = handle(endpoint.get("/").out(stream()), () =>
      work.opened.then(() => ok(new ReadableStream({ cancel }))),
    );
    await using server = await start(late, { way, limits: { deadlineMs: 5 } });
    expect((await server.get("/")).status).toBe(503);
    work.open();
    await eventually(() => expect(cancel).toHaveBeenCalledOnce());
  });

  test("the logic doesn't start after it, whether the guard or the body was slow", async () => {
    const [checked, logic] = [gate(), vi.fn(() => ok())];
    const base = endpoint.securityIn({ token: auth.bearer() });
    const endpoints = [
      guard(base, () => checked.opened.then(() => ok())).handle(base.get("/guarded"), logic),
      handle(endpoint.post("/upload").in({ body: text() }), logic),
    ];
    await using server = await start(endpoints, { way, limits: { deadlineMs: 5 } });
    expect((await server.get("/guarded", { headers: { authorization: "Bearer a" } })).status).toBe(503);
    checked.open();
    using peer = await dial(
      server.port,
      head(`POST ${server.prefix}/upload HTTP/1.1`, "content-type: text/plain", "content-length: 4"),
    );
    await peer.receives("deadline-exceeded");
    peer.socket.write(`late${head(`GET ${server.prefix}/nowhere HTTP/1.1`)}`);
    await peer.receives("not-found");
    expect(logic).not.toHaveBeenCalled();
  });
});
