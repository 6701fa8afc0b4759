import { createHash, randomBytes } from "node:crypto";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { connect, KINDRED, REVISIONS } from "../../../mcp/shop.js";
import { dial, eventually, head } from "../../wire.js";
import { RUNTIMES } from "./start.js";

const sha = (bytes) => createHash("sha256").update(bytes).digest("hex");
const BOOK = '{"title":"Kindred","added":"2026-03-01T00:00:00.000Z"}';
const post = (body, headers = {}) => ({
  method: "POST",
  body,
  duplex: "half",
  headers: { "content-type": "application/json", ...headers },
});
const chunked = (text) => new Blob([text]).stream();

describe.each(Object.keys(RUNTIMES))("on %s", { timeout: 30_000 }, (name) => {
  let runtime;
  let idle: Promise<unknown> | undefined;
  beforeAll(async () => {
    runtime = await RUNTIMES[name]();
    // Begun now, so that the other tests run while it waits.
    if (name === "Bun")
      idle = call("/idle")
        .then((response) => response.text())
        .catch(String);
  });
  afterAll(() => runtime?.close());
  const call = (path, init?) => fetch(`${runtime.origin}/api${path}`, init);
  const seen = async () => (await call("/seen")).json();
  const isWorker = name.startsWith("workerd");

  test.each([
    ["/books/7?tag=a&tag[]=b", undefined, 200, '{"id":7,"tag":["a","b"]}'],
    ["/books/7/", undefined, 200, '{"id":7,"tag":[]}'],
    ["/names/a%2Fb%20%E6%97%A5", undefined, 200, "a/b 日"],
    ["/books", post(BOOK), 201, BOOK],
    ["/books", post(chunked(BOOK)), 201, BOOK],
    ["/me", { headers: { authorization: "Bearer secret" } }, 200, "ada"],
    ["/me", { headers: { authorization: "Bearer wrong" } }, 403, ""],
    ["/stamp", undefined, 200, "stamped"],
    ["/count", undefined, 200, "1\n2\n3\n"],
    ["/sum", post("1\n2\n39\n", { "content-type": "application/x-ndjson" }), 200, "42"],
    ["/readyz", undefined, 200, "ok\n"],
  ] as any[])("%s answers (%#)", async (path, init, status, text) => {
    const body = init?.body instanceof ReadableStream ? chunked(BOOK) : init?.body;
    const response = await call(path, init && { ...init, body });
    expect([response.status, await response.text()]).toEqual([status, text]);
  });

  test.each([
    ["/nowhere", () => undefined, 404, "not-found"],
    ["/books/7", () => ({ method: "DELETE" }), 405, "method-not-allowed"],
    ["/books/abc", () => undefined, 400, "invalid-input"],
    ["/names/%zz", () => undefined, 400, "invalid-input"],
    ["/books", () => post('{"title":""}'), 400, "invalid-input"],
    ["/me", () => undefined, 401, "unauthenticated"],
    ["/books/7", () => ({ headers: { accept: "text/csv" } }), 406, "not-acceptable"],
    ["/books", () => post(" ".repeat(100_001)), 413, "too-large"],
    ["/books", () => post(chunked(" ".repeat(100_001))), 413, "too-large"],
    ["/books", () => post(gzipSync(Buffer.alloc(2 ** 27)), { "content-encoding": "gzip" }), 413, "too-large"],
    [
      "/books",
      () => post(gzipSync(BOOK).subarray(0, -4), { "content-encoding": "gzip" }),
      400,
      "invalid-input",
    ],
    [
      "/books",
      () => post(Buffer.concat([deflateSync(BOOK), Buffer.from("more")]), { "content-encoding": "deflate" }),
      400,
      "invalid-input",
    ],
    ["/books", () => post(BOOK, { "content-type": "text/plain" }), 415, "unsupported-media-type"],
    ["/throws", () => undefined, 500, "internal-error"],
    ["/late", () => undefined, 503, "deadline-exceeded"],
  ] as any[])("%s is refused (%#)", async (path, init, status, code) => {
    // A runtime may close a connection whose body was left unread.
    const given = init();
    const response = await call(path, { ...given, headers: { ...given?.headers, connection: "close" } });
    expect([response.status, (await response.json()).type]).toEqual([status, `urn:tapir:refusal:${code}`]);
  });

  test.each([
    ["gzip", gzipSync],
    ["deflate", deflateSync],
    ["br", brotliCompressSync],
  ])("a body in %s is decoded, but brotli only with Node's zlib", async (coding, compress) => {
    const bytes = randomBytes(200_000);
    const headers = { "content-type": "image/png", "content-encoding": coding, connection: "close" };
    const response = await call("/file", post(compress(bytes), headers));
    const refused = coding === "br" && name.endsWith("nodejs_als");
    const outcome = response.ok ? await response.text() : response.headers.get("accept-encoding");
    expect(outcome).toBe(refused ? "gzip, deflate" : sha(bytes));
  });

  test("HEAD has GET's headers and no body", async () => {
    const response = await call("/names/abc", { method: "HEAD", headers: { "accept-encoding": "identity" } });
    expect([response.headers.get("content-length"), await response.text()]).toEqual(["3", ""]);
  });

  test("each cookie has its own line, and the response has the request's id", async () => {
    const { headers } = await call("/cookies");
    expect(headers.getSetCookie().map((line) => line.split(";")[0])).toEqual(["b=2", "a=1"]);
    expect(headers.get("x-request-id")).toMatch(/^req-/);
  });

  test("a preflight is answered", async () => {
    const asking = { origin: "https://shop.example", "access-control-request-method": "POST" };
    const { status, headers } = await call("/books", { method: "OPTIONS", headers: asking });
    expect([status, headers.get("access-control-allow-origin")]).toEqual([204, asking.origin]);
  });

  test("the logic gets the runtime's own request, and the peer where the runtime tells it", async () => {
    const { url, peer } = await (await call("/host")).json();
    expect(url).toBe(`${name.endsWith("toNodeHandler") ? "" : runtime.origin}/api/host`);
    expect(peer).toBe(isWorker ? undefined : "127.0.0.1");
  });

  test("the document is served", async () => {
    const { paths, servers } = await (await call("/docs/openapi.json")).json();
    expect(Object.keys(paths).toSorted()).toEqual(["/books", "/books/{id}"]);
    expect(new URL(servers[0].url, `${runtime.origin}/api/docs/openapi.json`).pathname).toMatch(/^\/api\/?$/);
  });

  test("an upload past 1 MiB arrives whole, and leaves no file behind", async () => {
    const bytes = randomBytes(3_000_000);
    const body = new FormData();
    body.set("note", "日本");
    body.set("photo", new File([bytes], "写真.png"));
    expect(await (await call("/form", { method: "POST", body })).json()).toEqual([
      "日本",
      "写真.png",
      sha(bytes),
    ]);
    expect(await (await call("/file", post(bytes, { "content-type": "image/png" }))).text()).toBe(sha(bytes));
    await eventually(() => expect(runtime.uploads()).toEqual([]));
  });

  test.runIf(isWorker)("an upload past 16 MiB is refused", async () => {
    const lines = ["content-type: image/png", `content-length: ${16 * 2 ** 20 + 1}`];
    using peer = await dial(Number(new URL(runtime.origin).port), head("POST /api/file HTTP/1.1", ...lines));
    await peer.receives("over the limit of 16777216 bytes");
    expect(peer.statuses()).toEqual([413]);
  });

  test("a client that leaves an event stream closes its producer", async () => {
    using peer = await dial(Number(new URL(runtime.origin).port), head("GET /api/events/left HTTP/1.1"));
    await peer.receives("data: 1");
    peer.socket.destroy();
    await eventually(async () =>
      expect(await seen()).toMatchObject({
        released: ["left"],
        endings: expect.arrayContaining(["/api/events/left aborted 200"]),
      }),
    );
  });

  test.skipIf(name.endsWith("nodejs_als"))("a client that leaves before the headers is aborted", async () => {
    using peer = await dial(Number(new URL(runtime.origin).port), head("GET /api/waits HTTP/1.1"));
    await eventually(async () => expect((await seen()).waiting).toBe(true));
    // workerd takes a plain close for a client that has only finished sending.
    peer.socket[isWorker ? "resetAndDestroy" : "destroy"]();
    await eventually(async () => expect((await seen()).endings).toContain("/api/waits aborted undefined"));
  });

  test.each(REVISIONS)("the official MCP client calls a tool in revision %s", async (revision) => {
    await using agent = await connect(`${runtime.origin}/api`, revision);
    expect((await agent.call("add", { book: KINDRED })).structuredContent).toEqual(KINDRED);
  });

  test("OpenTelemetry has a span and a duration under the template", async () => {
    await (await call("/books/7")).text();
    const { routes, spans } = await (await call("/telemetry")).json();
    expect(routes).toContain("/api/books/{id}");
    expect(spans).toContain("GET /api/books/{id}");
  });

  const lines = (text) =>
    text
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));

  test.each([
    ["/fails/items", lines],
    ["/fails/sized", String],
    ...(isWorker
      ? []
      : [
          ["/fails?afterMs=0", String],
          ["/fails?afterMs=50", String],
        ]),
  ] as any[])("the body of %s fails midway, and doesn't look complete", async (path, parse) => {
    await expect(call(path).then(async (response) => parse(await response.text()))).rejects.toThrow(
      /terminated|fetch failed|JSON/,
    );
    await eventually(async () => expect((await seen()).endings).toContain(`/api${path} failed 200`));
  });

  // When this fails, workerd has been mended, and fetch/workerd.ts and the manual's note can go.
  test.runIf(isWorker)(
    "workerd itself ends a failed body of unknown length as if it were whole",
    async () => {
      expect(await (await call("/fails?afterMs=50")).text()).toBe("first");
    },
  );

  test.runIf(name === "Bun")("an idle event stream outlasts the runtime's own limit", async () => {
    expect(await idle).toMatch(/: keep-alive\n\ndata: 1\n\n$/);
  });

  test("each exchange has ended, and a success as completed", async () => {
    await (await call("/count?last")).text();
    await eventually(async () => expect((await seen()).active).toBe(0));
    expect((await seen()).endings).toContain("/api/count?last completed 200");
  });
});
