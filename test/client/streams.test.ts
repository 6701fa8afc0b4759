import { openAsBlob } from "node:fs";
import { mkdtemp, rm, truncate, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { endpoint, file, header, json, ndjson, ok, sse, stream } from "tapir-ts";
import { ClientError, createClient, unwrap } from "tapir-ts/client";
import { describe, expect, onTestFinished, test } from "vitest";
import * as z from "zod";
import { all, clientOf, plainServer, reply, restingCount, TRANSPORTS } from "./transports.js";

const NDJSON = { "content-type": "application/x-ndjson" };
const numbers = endpoint.get("/").out(ndjson(z.int()));
const MIB = new Uint8Array(1_048_576);

/** A source without end, which tells how far it was read and whether it was closed. */
function endless(item, pauseMs) {
  const state = { count: 0, closed: false };
  async function* items() {
    try {
      for (; ; state.count++) {
        yield item;
        await sleep(pauseMs);
      }
    } finally {
      state.closed = true;
    }
  }
  return Object.assign(state, { items: items() });
}

/** A server that opens a stream and sends no item. */
async function idleStream() {
  let closed = false;
  const { baseUrl } = await plainServer((response) =>
    response
      .on("close", () => (closed = true))
      .writeHead(200, NDJSON)
      .flushHeaders(),
  );
  return { baseUrl, hungUp: () => closed };
}

describe.each(TRANSPORTS)("on $name", ({ transport }) => {
  const served = async (described, logic, options) =>
    (await clientOf({ only: described }, { only: logic }, { transport, ...options })).only;

  test("a file with more bytes than its size says doesn't pass for a shorter one", async () => {
    const folder = await mkdtemp(join(tmpdir(), "tapir-test-"));
    onTestFinished(() => rm(folder, { recursive: true }));
    const path = join(folder, "disk.img");
    await writeFile(path, "");
    // Sparse, so it takes no room. Node 20 gives it a size of 65,536.
    await truncate(path, 2 ** 32 + 65_536);
    const received: number[] = [];
    const call = await served(endpoint.put("/").in({ image: file() }), ({ image }) => {
      received.push(image.size);
      return ok();
    });
    await expect(call({ image: new File([await openAsBlob(path)], "disk.img") })).rejects.toThrow(
      ClientError,
    );
    await call({ image: new File(["whole"], "small.img") });
    expect(received).toEqual([5]);
  });

  describe("a streamed response", () => {
    test("gives typed events, and can resume from an id", async () => {
      const events = endpoint
        .get("/")
        .in({ after: header("last-event-id", z.int()) })
        .out(sse(z.date()));
      const call = await served(events, ({ after }) =>
        ok([{ id: `${after + 1}`, event: "tick", data: new Date(0) }]),
      );
      expect(await all(unwrap(await call({ after: 4 })))).toEqual([
        { id: "5", event: "tick", data: new Date(0) },
      ]);
    });

    test.each([
      ["ndjson", ndjson(z.int()), 1],
      ["sse", sse(z.int()), { data: 1 }],
      ["stream", stream(), "1"],
    ])("of %s stops its producer when the loop is left", async (_, part, item) => {
      const source = endless(item, 5);
      const call = await served(endpoint.get("/").out(part), () => ok(source.items));
      for await (const _ of unwrap(await call())) break;
      await expect.poll(() => source.closed).toBe(true);
    });

    test("is cancelled before its first item too", async () => {
      const { baseUrl, hungUp } = await idleStream();
      const items = unwrap(await createClient(numbers, { baseUrl, transport })());
      await items[Symbol.asyncIterator]().return();
      await expect.poll(hungUp).toBe(true);
    });

    test("is cancelled when a header beside it doesn't fit", async () => {
      const { baseUrl, hungUp } = await idleStream();
      const described = endpoint.get("/").out({ items: ndjson(z.int()), total: header(z.int()) });
      await expect(createClient(described, { baseUrl, transport })()).rejects.toMatchObject({
        kind: "decode",
      });
      await expect.poll(hungUp).toBe(true);
    });

    test("holds its producer back while it is unread, and then goes on", async () => {
      const source = endless(MIB, 0);
      const bytes = unwrap(await (await served(endpoint.get("/").out(stream()), () => ok(source.items)))());
      expect(await restingCount(source)).toBeLessThan(64);
      for await (const _ of bytes) if (source.count > 64) break;
    });

    test('is "decode" at an item that doesn\'t fit', async () => {
      const { baseUrl } = await plainServer(reply(200, '1\n"two"\n', NDJSON));
      const items = unwrap(await createClient(numbers, { baseUrl, transport })());
      await expect(all(items)).rejects.toMatchObject({ kind: "decode", errors: [{ pointer: "/1" }] });
    });

    test('is "network" when its producer throws, never a shorter stream', async () => {
      let fail;
      async function* failing() {
        yield 1;
        await new Promise((_, reject) => (fail = reject));
      }
      const items = unwrap(await (await served(numbers, () => ok(failing())))())[Symbol.asyncIterator]();
      expect((await items.next()).value).toBe(1);
      await expect.poll(() => fail).toBeDefined();
      fail(new Error("broken"));
      await expect(items.next()).rejects.toMatchObject({ kind: "network" });
    });

    test("outlives the time-out, but not the signal", async () => {
      const controller = new AbortController();
      const call = await served(numbers, () => ok(endless(1, 20).items));
      const start = performance.now();
      const items = unwrap(await call({}, { timeoutMs: 1000, signal: controller.signal }));
      const reading = async () => {
        for await (const _ of items) if (performance.now() - start > 1100) controller.abort();
      };
      await expect(reading()).rejects.toMatchObject({ kind: "aborted" });
    });
  });

  describe("a streamed request", () => {
    const upload = endpoint.put("/").in({ items: ndjson(z.int()) });

    test("arrives whole, though a chunk is empty", async () => {
      const { baseUrl, requests } = await plainServer(reply(204));
      await createClient(endpoint.put("/").in({ data: stream() }), { baseUrl, transport })({
        data: ["é", "", Uint8Array.of(33)],
      });
      expect(requests).toMatchObject([{ body: "é!" }]);
    });

    test("gives the server typed items", async () => {
      const sum = endpoint
        .post("/")
        .in({ items: ndjson(z.bigint()) })
        .out(json(z.bigint()));
      const call = await served(sum, async ({ items }) => ok((await all(items)).reduce((a, b) => a + b)));
      expect(unwrap(await call({ items: [1n, 2n ** 60n] }))).toBe(2n ** 60n + 1n);
    });

    test.each([
      ["has an item that doesn't fit", () => "two", { errors: [{ pointer: "/1" }] }],
      ["throws", () => Promise.reject(new RangeError("disk")), { cause: new RangeError("disk") }],
    ])('that %s is "input", and is broken off', async (_, second, expected) => {
      const { baseUrl, requests, server } = await plainServer(reply(204));
      const arrived = new Promise((resolve) => server.once("request", resolve));
      async function* items() {
        yield 1;
        await arrived;
        yield second();
      }
      await expect(createClient(upload, { baseUrl, transport })({ items: items() })).rejects.toMatchObject({
        kind: "input",
        ...expected,
      });
      await expect.poll(() => requests).toMatchObject([{ brokenOff: true }]);
    });

    test("is closed and broken off at the time-out", async () => {
      const { baseUrl, requests, server } = await plainServer(reply(204));
      const [source, controller] = [endless(1, 5), new AbortController()];
      server.once("request", () => controller.abort(new DOMException("", "TimeoutError")));
      const call = createClient(upload, { baseUrl, transport })(
        { items: source.items },
        { signal: controller.signal },
      );
      await expect(call).rejects.toMatchObject({ kind: "timeout" });
      await expect.poll(() => [source.closed, requests]).toMatchObject([true, [{ brokenOff: true }]]);
    });

    test("is closed when the server answers without it", async () => {
      const { baseUrl, server } = await plainServer(() => {});
      server.on("request", (_, response) => reply(401)(response));
      const source = endless(1, 5);
      expect(
        await createClient(upload.errorOut(401), { baseUrl, transport })({ items: source.items }),
      ).toMatchObject({ status: 401 });
      await expect.poll(() => source.closed).toBe(true);
    });

    test.each([
      ["another input", { size: "big" }, {}],
      ["an option", {}, { headers: { "a b": "c" } }],
    ])("is closed when %s doesn't fit", async (_, input, options) => {
      let cancelled = false;
      const data = new ReadableStream({ cancel: () => void (cancelled = true) });
      const { baseUrl } = await plainServer(reply(204));
      const put = endpoint.put("/").in({ data: stream(), size: header(z.int().optional()) });
      await expect(
        createClient(put, { baseUrl, transport })({ data, ...input }, options),
      ).rejects.toMatchObject({ kind: "input" });
      await expect.poll(() => cancelled).toBe(true);
    });

    test("is read only as fast as the server takes it", async () => {
      const { baseUrl, server } = await plainServer(() => {});
      server.removeAllListeners("request");
      const [source, controller] = [endless(MIB, 0), new AbortController()];
      const call = createClient(endpoint.put("/").in({ data: stream() }), { baseUrl, transport })(
        { data: source.items },
        { signal: controller.signal },
      );
      await expect.poll(() => source.count).toBeGreaterThan(0);
      expect(await restingCount(source)).toBeLessThan(64);
      controller.abort();
      await expect(call).rejects.toMatchObject({ kind: "aborted" });
    });
  });
});
