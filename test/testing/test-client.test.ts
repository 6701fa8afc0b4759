import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { auth, endpoint, fail, file, json, multipart, ndjson, ok, stream, text, webSocket } from "tapir-ts";
import { unwrap } from "tapir-ts/client";
import { guard, handle, implement } from "tapir-ts/server";
import { rawRequest, testClient } from "tapir-ts/testing";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as z from "zod";

const Book = z.object({ id: z.int(), added: z.date() });
const secured = endpoint.securityIn({ token: auth.bearer() }).errorOut(403);
const api = {
  get: endpoint.get("/books/{id}", { id: z.int() }).out(json(Book)),
  raw: endpoint
    .post("/books")
    .in({ book: json(Book) })
    .out(201, json(Book)),
  own: { name: secured.get("/me").out(text()) },
  upload: endpoint
    .post("/covers")
    .in({ form: multipart(z.object({ cover: z.file() })) })
    .out(file()),
};
const signedIn = guard(secured, ({ token }) => (token === "secret" ? ok("Ada") : fail(403)));
const books = signedIn.implement(api, {
  get: ({ id }) => ok({ id, added: new Date(0) }),
  raw: ({ book }) => ok(book),
  own: { name: (_, { principal }) => ok(principal) },
  upload: ({ form }) => ok(form.cover),
});

describe("calls", () => {
  test("a call goes through the codecs", async () => {
    const client = testClient(api, books);
    expect(unwrap(await client.get({ id: 7 }))).toEqual({ id: 7, added: new Date(0) });
  });

  test("the guard runs", async () => {
    const client = testClient(api, books, { security: { token: "secret" } });
    expect(unwrap(await client.own.name())).toBe("Ada");
    expect(await client.own.name({}, { security: { token: "guess" } })).toMatchObject({ status: 403 });
  });

  test("the interceptors of both sides run", async () => {
    const seen: string[] = [];
    const client = testClient(api, books, {
      interceptors: [{ name: "a", intercept: ({ request }, next) => (seen.push(request.url), next()) }],
      clientInterceptors: [
        { name: "b", intercept: (request, next) => (seen.push(request.url), next(request)) },
      ],
    });
    await client.get({ id: 1 });
    expect(seen).toEqual(["http://localhost/books/1", "/books/1"]);
  });

  test("one endpoint gives one function", async () => {
    const get = testClient(api.get, books);
    expect(unwrap(await get({ id: 2 })).id).toBe(2);
    expect((await rawRequest(get, "/books/2")).status).toBe(200);
  });

  test("an upload of several megabytes arrives whole", async () => {
    const content = Buffer.from(Uint8Array.from({ length: 3_000_000 }, (_, index) => index % 251));
    const cover = unwrap(
      await testClient(api, books).upload({ form: { cover: new File([content], "é.png") } }),
    );
    expect(cover.name).toBe("é.png");
    expect(content.equals(Buffer.from(await cover.arrayBuffer()))).toBe(true);
  });

  test("an upload far over the limit gets its 413", async () => {
    const client = testClient(api, books, { limits: { bodyBytes: 100 } });
    const headers = { "content-type": "application/json" };
    const response = await rawRequest(client, "/books", { method: "POST", headers, body: " ".repeat(5e6) });
    expect(response.status).toBe(413);
  });

  test("many calls run at once", async () => {
    const client = testClient(api, books);
    const ids = Array.from({ length: 50 }, (_, id) => id);
    expect(await Promise.all(ids.map(async (id) => unwrap(await client.get({ id })).id))).toEqual(ids);
  });

  test("calls work under fake timers", async () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const client = testClient(api, books);
    for (const id of [1, 2, 3]) expect(unwrap(await client.get({ id })).id).toBe(id);
  });

  test("a mistake in the endpoints throws at once", () => {
    expect(() => testClient(api, [books, books])).toThrow(
      expect.objectContaining({ code: "DUPLICATE_ROUTE" }),
    );
  });
});

describe("streams", () => {
  const download = endpoint.get("/download").out(stream());

  function endless() {
    const state = { chunks: 0, stopped: false };
    async function* chunks() {
      try {
        for (; ; state.chunks++) yield new Uint8Array(65_536);
      } finally {
        state.stopped = true;
      }
    }
    return { state, served: handle(download, () => ok(chunks())) };
  }

  test("a slow reader holds the producer back, and leaving stops it", async () => {
    const { state, served } = endless();
    const client = testClient({ download, get: api.get }, [served, books]);
    const reader = unwrap(await client.download()).getReader();
    await reader.read();
    for (let id = 0; id < 50; id++) await client.get({ id });
    expect(state.chunks).toBeLessThan(20);
    await reader.cancel();
    await expect.poll(() => state.stopped).toBe(true);
  });

  test("disposing of the client ends its streams", async () => {
    const { state, served } = endless();
    {
      await using call = testClient(download, served);
      await unwrap(await call())
        .getReader()
        .read();
    }
    await expect.poll(() => state.stopped).toBe(true);
  });

  test("a producer that throws breaks the stream off after what it gave", async () => {
    const count = endpoint.get("/count").out(ndjson(z.int()));
    let fail = () => {};
    async function* numbers() {
      yield 1;
      await new Promise((_, reject) => (fail = () => reject(new Error("disk"))));
    }
    const call = testClient(
      count,
      handle(count, () => ok(numbers())),
      { logger: false },
    );
    const items = unwrap(await call())[Symbol.asyncIterator]();
    expect((await items.next()).value).toBe(1);
    fail();
    await expect(items.next()).rejects.toMatchObject({ kind: "network" });
  });

  test("an aborted call aborts the logic's signal", async () => {
    const wait = endpoint.get("/wait");
    let signal: AbortSignal | undefined;
    const call = testClient(
      wait,
      handle(wait, (_, context) => ((signal = context.signal), new Promise(() => {}))),
    );
    const controller = new AbortController();
    const outcome = call({}, { signal: controller.signal }).catch((error) => error.kind);
    await expect.poll(() => signal?.aborted).toBe(false);
    controller.abort();
    expect(await outcome).toBe("aborted");
    await expect.poll(() => signal?.aborted).toBe(true);
  });

  test("a stream goes up while another comes down", async () => {
    const double = endpoint
      .post("/double")
      .in({ numbers: ndjson(z.int()) })
      .out(ndjson(z.int()));
    async function* doubled(numbers: AsyncIterable<number>) {
      for await (const n of numbers) yield n * 2;
    }
    const call = testClient(
      double,
      handle(double, ({ numbers }) => ok(doubled(numbers))),
    );
    const seen = [];
    for await (const n of unwrap(await call({ numbers: [1, 2, 3] }))) seen.push(n);
    expect(seen).toEqual([2, 4, 6]);
  });

  test("a WebSocket carries messages both ways", async () => {
    const chat = { talk: endpoint.get("/chat").out(webSocket({ client: z.string(), server: z.int() })) };
    async function* lengths(messages: AsyncIterable<string>) {
      for await (const message of messages) yield message.length;
    }
    const socket = unwrap(await testClient(chat, implement(chat, { talk: () => ok(lengths) })).talk());
    await socket.send("four");
    expect((await socket[Symbol.asyncIterator]().next()).value).toBe(4);
    socket.close();
  });
});

describe("raw requests", () => {
  const client = testClient(api, books, { security: { token: "secret" } });
  const asJson = { method: "post", headers: { "Content-Type": "application/json" } };

  test.each([
    ["/books/abc", {}, 400],
    ["/books/%zz", {}, 400],
    ["/books/../books/1", {}, 404],
    ["/books/1", { method: "DELETE" }, 405],
    ["/me", {}, 401],
    ["/books", { method: "POST", body: "{}" }, 415],
    ["/books", { ...asJson, body: "{" }, 400],
    ["/books", { ...asJson, body: new Blob(["{"]).stream() }, 400],
  ])("%s %j is refused with %i", async (path, init, status) => {
    const response = await rawRequest(client, path, init);
    expect(response.headers.get("content-type")).toContain("application/problem+json");
    expect([response.status, (await response.json()).status]).toEqual([status, status]);
  });

  test("a FormData is sent as multipart", async () => {
    const body = new FormData();
    body.set("cover", new File(["pixels"], "a.png"));
    expect(await (await rawRequest(client, "/covers", { method: "POST", body })).text()).toBe("pixels");
  });

  test("a URL or another client gets a clear error", async () => {
    await expect(rawRequest(client, "books")).rejects.toThrow("takes an escaped path");
    await expect(rawRequest(client.own as never, "/me")).rejects.toThrow("the whole client");
  });
});

test("a client that is never closed lets the process end", async () => {
  const script = new URL("unclosed-client.ts", import.meta.url).pathname;
  const { stdout } = await promisify(execFile)(process.execPath, ["--import", "tsx", script], {
    timeout: 25_000,
  });
  expect(stdout).toBe("1 1\n");
});
