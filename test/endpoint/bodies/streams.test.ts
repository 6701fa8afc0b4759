import { once } from "node:events";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { endpoint, header, json, ndjson, ok, sse, stream } from "tapir-ts";
import { describe, expect, test, vi } from "vitest";
import * as z from "zod";
import { WAYS } from "../../support/server.js";
import { collect, echo, fakeTimeouts, gate, plateau, served, typed } from "../served.js";

const Tick = z.object({ n: z.int(), at: z.date().optional() });
const NDJSON = "application/x-ndjson";
const CHUNK = new Uint8Array(65_536);
const waitFor = (check) => vi.waitFor(check, 10_000);

// Each kind of stream, a small item and a large one.
const KINDS = [
  ["stream", stream(), "a", CHUNK],
  ["ndjson", ndjson(z.string()), "a", "a".repeat(CHUNK.length)],
  ["sse", sse(z.string()), { data: "a" }, { data: "a".repeat(CHUNK.length) }],
] as const;

describe.each(WAYS)("under %s", (way) => {
  const producing = (part, produce) =>
    served(endpoint.get("/it").out(part), (_, context) => ok(produce(context)), { way });
  const gathering = (part) =>
    served(
      endpoint.post("/it").in({ value: part }).out(json(z.unknown())),
      async ({ value }) => ok(await collect(value)),
      { way },
    );

  describe.each(KINDS)("a response of %s", (_, part, small, large) => {
    test("has its headers out before the first item", async () => {
      const first = gate();
      await using server = await producing(part, async function* () {
        await first.opened;
        yield small;
      });
      const result = await server.call();
      first.open();
      expect(await collect(result.value)).toHaveLength(1);
    });

    test("is produced no faster than it is read", async () => {
      let produced = 0;
      await using server = await producing(part, function* () {
        for (; produced < 4096; produced++) yield large;
      });
      const { outgoing, response } = server.open("GET", "/it");
      outgoing.end();
      const incoming = await response;
      const held = await plateau(() => produced);
      expect(held).toBeLessThan(1024);
      incoming.resume();
      await waitFor(() => expect(produced).toBeGreaterThan(held));
      outgoing.destroy();
    });

    test("aborts the signal and runs the producer's finally when the client leaves its loop", async () => {
      const ended = gate();
      await using server = await producing(part, async function* ({ signal }) {
        try {
          yield small;
          await once(signal, "abort");
          yield small;
        } finally {
          ended.open(signal.aborted);
        }
      });
      for await (const _ of (await server.call()).value) break;
      expect(await ended.opened).toBe(true);
      expect([server.endings[0].outcome, server.problems()]).toEqual(["aborted", []]);
    });

    test.each([
      ["throws", () => Promise.reject(new Error("disk gone"))],
      ["gives what doesn't fit", () => 7],
    ])("is broken off when the producer %s", async (_, next) => {
      const read = gate();
      await using server = await producing(part, async function* () {
        yield small;
        await read.opened;
        yield next();
      });
      const items = (await server.call()).value[Symbol.asyncIterator]();
      expect((await items.next()).done).toBe(false);
      read.open();
      await expect(items.next()).rejects.toMatchObject({ kind: "network" });
      await waitFor(() => expect(server.endings).toMatchObject([{ outcome: "failed" }]));
      expect(server.problems()).toHaveLength(1);
    });

    test("is closed unread for HEAD", async () => {
      const read = vi.fn();
      const source = new Readable({ read });
      await using server = await producing(part, () => source);
      expect(await server.send("HEAD", "/it")).toMatchObject({ status: 200, text: "" });
      await waitFor(() => expect(source.destroyed).toBe(true));
      expect(read).not.toHaveBeenCalled();
    });

    test("may be empty", async () => {
      await using server = await producing(part, () => []);
      expect(await collect((await server.call()).value)).toEqual([]);
    });
  });

  describe("a stream of bytes", () => {
    test.each([
      ["an array", () => ["Zo", "", Buffer.from("ë")]],
      ["a Node stream", () => Readable.from(["Zo", "ë"])],
      ["a web stream", () => new Blob(["Zoë"]).stream()],
    ])("goes there and back from %s", async (_, source) => {
      await using server = await echo(stream(), { way });
      const { value } = await server.call({ value: source() });
      expect(await new Response(value).text()).toBe("Zoë");
      expect(server.inputs[0].value).toBeInstanceOf(ReadableStream);
    });

    test("from a Node stream that fails before it is read breaks off, and doesn't crash", async () => {
      await using server = await producing(stream(), () =>
        new Readable({ read() {} }).destroy(new Error("ENOENT")),
      );
      await expect(server.get("/it")).rejects.toThrow(/aborted|hang up/);
      expect(server.problems()).toEqual(["ENOENT"]);
    });
  });

  test.each(KINDS.slice(0, 2))(
    "a request of %s is taken no faster than the logic reads it",
    async (_, part, __, large) => {
      const reading = gate();
      let [sent, stop] = [0, false];
      const logic = async ({ value }) => {
        let size = 0;
        for await (const item of value) {
          size += item.length;
          await reading.opened;
        }
        return ok(size);
      };
      await using server = await served(endpoint.post("/it").in({ value: part }).out(json(z.int())), logic, {
        way,
      });
      const result = server.call({
        value: (function* () {
          for (; sent < 4096 && !stop; sent++) yield large;
        })(),
      });
      expect(await plateau(() => sent)).toBeLessThan(1024);
      stop = true;
      reading.open();
      expect((await result).value).toBe(sent * CHUNK.length);
    },
  );

  test.each([
    ["stream", stream()],
    ["ndjson", ndjson(z.int())],
  ])(
    "a request of %s that is cut short throws at the logic, and is no error of the server's",
    async (_, part) => {
      const [started, ended] = [gate(), gate()];
      const logic = async ({ value }) => {
        try {
          for await (const _ of value) started.open();
        } catch (error) {
          ended.open(error);
          throw error;
        }
      };
      await using server = await served(endpoint.post("/it").in({ value: part }), logic, { way });
      const { outgoing } = server.open("POST", "/it", { "content-type": NDJSON });
      outgoing.write("1\n2");
      await started.opened;
      outgoing.destroy();
      expect(await ended.opened).toMatchObject({ message: "body: The body was cut short" });
      await waitFor(() => expect(server.endings).toMatchObject([{ outcome: "aborted", error: undefined }]));
      expect(server.problems()).toEqual([]);
    },
  );

  describe("NDJSON", () => {
    test("goes there and back", async () => {
      await using server = await echo(ndjson(Tick), { way });
      const ticks = [{ n: 1, at: new Date(0) }, { n: 2 }];
      expect(await collect((await server.call({ value: ticks })).value)).toEqual(ticks);
    });

    const LINES = '"Ċ"\r\n\r\n"😀"';
    test.each([
      ["blank lines, CRLF and no last line break", typed(NDJSON, LINES)],
      ["the marks of joined files", typed("application/jsonl", '\ufeff"Ċ"\n\ufeff"😀"\n')],
      ["UTF-16LE with a mark", typed(NDJSON, Buffer.from(`\ufeff${LINES}`, "utf16le"))],
      ["declared UTF-16BE", typed(`${NDJSON}; charset=utf-16be`, Buffer.from(LINES, "utf16le").swap16())],
      ["gzip", typed(NDJSON, gzipSync(LINES), { "content-encoding": "gzip" })],
    ])("is read with %s", async (_, init) => {
      await using server = await gathering(ndjson(z.string()));
      expect((await server.post("/it", init)).body).toEqual(["Ċ", "😀"]);
    });

    test.each([
      ['{"n":1}\n{"n":"x"}', { pointer: "/1/n" }],
      ['{"n":1}\n{"n":', { pointer: "/1", message: "Not valid JSON" }],
      [Buffer.from([0x22, 0xe2, 0x82]), { message: "Not valid UTF-8" }],
    ])("with a bad item gets 400 that points at it: %#", async (body, error) => {
      await using server = await gathering(ndjson(Tick));
      expect(await server.post("/it", typed(NDJSON, body))).toMatchObject({
        status: 400,
        body: { errors: [error] },
      });
    });

    test("in an unknown charset gets 415", async () => {
      await using server = await gathering(ndjson(Tick));
      expect((await server.post("/it", typed(`${NDJSON}; charset=klingon`, "{}"))).status).toBe(415);
    });
  });

  describe("an event stream", () => {
    test("carries data, ids, names and retry, and a line break stays in its data", async () => {
      const events = [{ data: "a\n\ndata: b\r", id: "1", event: "note", retry: 500 }, { data: "" }];
      await using server = await producing(sse(z.string()), () => events);
      expect(await server.get("/it")).toMatchObject({
        headers: { "content-type": "text/event-stream", "cache-control": "no-cache, no-transform" },
        text: 'id: 1\nevent: note\nretry: 500\ndata: "a\\n\\ndata: b\\r"\n\ndata: ""\n\n',
      });
      expect(await collect((await server.call()).value)).toEqual(events);
    });

    test.each([{ id: "1\ndata: 2" }, { event: "a\rdata: 2" }, { id: "\0" }, { retry: "1\ndata: 2" }])(
      "is broken off before it would send %j",
      async (fields) => {
        await using server = await producing(sse(z.int()), () => [{ data: 1, ...fields }]);
        const { outgoing, response } = server.open("GET", "/it");
        outgoing.end();
        const received: Buffer[] = [];
        const incoming = (await response).on("data", (chunk) => received.push(chunk));
        await new Promise((resolve) => incoming.on("close", resolve));
        expect([received, incoming.complete]).toEqual([[], false]);
      },
    );

    test("sends comments while it is idle, which the client skips", async () => {
      const idle = gate();
      await using server = await producing(sse(z.int(), { keepAliveMs: 10 }), async function* () {
        await idle.opened;
        yield { data: 1 };
      });
      const { value } = await server.call();
      const { outgoing, response } = server.open("GET", "/it");
      outgoing.end();
      let text = "";
      (await response).on("data", (chunk) => (text += chunk));
      await waitFor(() => expect(text).toMatch(/^(: keep-alive\n\n){3}/));
      idle.open();
      expect(await collect(value)).toEqual([{ data: 1 }]);
    });

    test("waits 5 s for a comment, and leaves no timer when the client goes", async () => {
      await using server = await producing(sse(z.int()), async function* () {
        yield await gate().opened;
      });
      using clock = fakeTimeouts();
      const { outgoing, response } = server.open("GET", "/it");
      outgoing.end();
      const incoming = await response;
      expect(await clock.skipToNext()).toBe(5000);
      expect(String(await once(incoming, "data"))).toBe(": keep-alive\n\n");
      await clock.pending(1);
      outgoing.destroy();
      await clock.pending(0);
    });

    test("resumes from Last-Event-ID", async () => {
      const description = endpoint
        .get("/it")
        .in({ after: header("last-event-id", z.int().default(0)) })
        .out(sse(z.int()));
      const from = ({ after }) => ok([1, 2, 3].slice(after).map((data) => ({ data, id: String(data) })));
      await using server = await served(description, from, { way });
      expect(await collect((await server.call({ after: 2 })).value)).toEqual([{ data: 3, id: "3" }]);
    });
  });
});
