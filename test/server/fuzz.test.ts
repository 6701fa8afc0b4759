import { gzipSync } from "node:zlib";
import fc from "fast-check";
import * as tapir from "tapir-ts";
import { cors, guard, handle, staticFiles } from "tapir-ts/server";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import * as z from "zod";
import { FASTIFY_WAYS, start, WAYS } from "../support/server.js";
import { dial, eventually, recorder } from "./wire.js";

// An unhandled rejection or exception fails the run by itself.

const { auth, cookie, endpoint, header, json, ok, query } = tapir;
const Book = z.object({ id: z.int(), added: z.date().optional(), tags: z.array(z.string()).default([]) });
const secured = endpoint.securityIn({
  who: auth.anyOf({ token: auth.bearer(), user: auth.basic(), key: auth.apiKey(cookie("id", z.string())) }),
});
const BODIES = {
  json: json(Book),
  form: tapir.form(Book),
  text: tapir.text(),
  bytes: tapir.bytes(),
  file: tapir.file(),
  multipart: tapir.multipart(z.object({ id: z.int(), cover: z.file().optional() })),
  either: tapir.oneOfBody(json(Book), tapir.form(Book)),
  ndjson: tapir.ndjson(Book),
  stream: tapir.stream(),
};
async function consume({ body }: any) {
  if (body?.[Symbol.asyncIterator]) for await (const _ of body);
  return ok();
}
const parameters = {
  tags: query(z.array(z.string())),
  added: query(z.date().optional()),
  filter: query(Book.optional(), { style: "deepObject" }),
  note: header("x-note", z.array(z.int()).optional()),
  session: cookie("id", z.bigint().optional()),
};
const endpoints = [
  ...Object.entries(BODIES).map(([name, body]) => handle(endpoint.post(`/${name}`).in({ body }), consume)),
  handle(
    endpoint
      .get("/books/{id}", { id: z.int() })
      .in(parameters)
      .out(tapir.oneOfBody(json(z.string()), tapir.text())),
    () => ok("a"),
  ),
  handle(endpoint.get("/tree/{*rest}").out(tapir.sse(z.array(z.string()))), ({ rest }) =>
    ok([{ data: rest }]),
  ),
  guard(secured, () => ok()).handle(secured.post("/secured").in({ body: json(Book) }), () => ok()),
  staticFiles("/files", new URL("fixtures", import.meta.url)),
];

const any = fc.constantFrom;
const bytes = (min, max, maxLength = 12) =>
  fc.string({ unit: fc.integer({ min, max }).map((code) => String.fromCharCode(code)), maxLength });
const mostly = (usual, odd) => fc.oneof({ weight: 4, arbitrary: usual }, { weight: 1, arbitrary: odd });
const joined = (arbitrary, glue, maxLength = 4) =>
  fc.array(arbitrary, { maxLength }).map((items) => items.join(glue));
const word = mostly(
  any(
    "1",
    "id",
    "tags",
    "added",
    "filter[id]",
    "filter[tags][]",
    "__proto__",
    "constructor",
    "2026-03-01",
    "1e999",
    "",
    "..",
    "%",
    "%00",
    "%2F",
    "%ff",
    "%ED%A0%80",
    "instance.ts",
  ),
  bytes(33, 126),
);
const pairs = (glue) =>
  joined(
    fc.tuple(word, word).map((pair) => pair.join("=")),
    glue,
  );
const TYPES = [
  "application/json",
  "application/x-www-form-urlencoded",
  "text/plain",
  "application/x-ndjson",
  "multipart/form-data; boundary=b",
];
const HEADERS = {
  accept: joined(any("*/*", "text/*;q=0", "application/json;q=x", "text/html", ";", 'a/b;c="'), ","),
  "accept-encoding": joined(any("br", "gzip;q=0", "*", ";"), ","),
  authorization: any("Bearer a", "Bearer", "Basic YTpi", "Basic /w==", "Basic ="),
  cookie: pairs("; "),
  "content-encoding": any("gzip", "br", "deflate", "identity", "gzip, br", "constructor"),
  "content-disposition": any("attachment; filename=a", "attachment; filename*=UTF-8''%ff", 'a; filename="'),
  origin: any("https://app.example.com", "null"),
  "access-control-request-method": any("POST"),
  "access-control-request-headers": any("a,b"),
  range: any("bytes=0-1", "bytes=9-1", "bytes=-0", "bytes=99999999999999999999-"),
  "if-none-match": any("*", '"'),
  "if-range": any('"', "yesterday"),
  "x-note": joined(word, ","),
  expect: any("100-continue"),
  upgrade: any("h2c", "websocket"),
};
const headerLine = fc.oneof(
  ...Object.entries(HEADERS).map(([name, value]) =>
    mostly(value, bytes(32, 255)).map((text) => `${name}: ${String(text)}\r\n`),
  ),
);
const part = fc
  .tuple(
    any('name="id"', 'name="cover"; filename="a"', "name=cover; filename*=x''%", "", 'name="__proto__"'),
    any(...TYPES, "a; charset=x"),
    word,
  )
  .map(
    ([names, type, value]) =>
      `--b\r\ncontent-disposition: form-data; ${names}\r\ncontent-type: ${type}\r\n\r\n${String(value)}\r\n`,
  );
const content = fc.oneof(
  any(
    '{"id":1}',
    "id=1",
    '{"id":1}\n{"id":2}\n',
    "\xff\xfe{\0",
    "[".repeat(500),
    gzipSync('{"id":1}').toString("latin1"),
    "",
  ),
  fc.json({ maxDepth: 2 }).map((text) => Buffer.from(text).toString("latin1")),
  pairs("&"),
  joined(part, "").map((parts) => `${parts}--b--\r\n`),
  bytes(0, 255, 40),
);
const target = fc.oneof(
  { weight: 5, arbitrary: any(...[...Object.keys(BODIES), "secured"].map((name) => `POST /${name}`)) },
  {
    weight: 3,
    arbitrary: fc
      .tuple(any("GET /books", "GET /tree", "GET /files", "HEAD /files", "GET /socket"), joined(word, "/", 2))
      .map((both) => both.join("/")),
  },
  {
    weight: 1,
    arbitrary: fc
      .tuple(
        any("OPTIONS", "DELETE", "PUT", "TRACE", "PURGE", "SEARCH", "POST"),
        mostly(any("json", "books/1"), word),
      )
      .map((both) => both.join(" /")),
  },
);
const type = mostly(
  fc
    .tuple(any(...TYPES), mostly(any(""), any("; charset=utf-16", "; charset=x", ";;", '; a="')))
    .map((both) => both.join("")),
  bytes(32, 255),
);

/** A request whose framing is right, however wrong all else may be. */
const requests = (prefix) =>
  fc
    .tuple(target, pairs("&"), type, fc.array(headerLine, { maxLength: 3 }), content, fc.boolean())
    .map(([line, search, given, lines, body, chunked]) => {
      const framed = chunked
        ? `transfer-encoding: chunked\r\n\r\n${body && `${body.length.toString(16)}\r\n${body}\r\n`}0\r\n\r\n`
        : `content-length: ${body.length}\r\n\r\n${body}`;
      const connection = lines.some((each) => each.startsWith("upgrade")) ? "close, upgrade" : "close";
      const start = `${line.replace("/", `${prefix}/`)}?${search} HTTP/1.1\r\nhost: test\r\nconnection: ${connection}\r\n`;
      return `${start}content-type: ${String(given)}\r\n${lines.join("")}${framed}`;
    });

const RUNS = {
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 400),
  timeout: 10_000,
  endOnFailure: true,
};

const socket = handle(endpoint.get("/socket").out(tapir.webSocket({ client: Book, server: Book })), () =>
  ok((books) => books),
);

describe.each(WAYS)("under %s", { timeout: 60_000 + RUNS.numRuns * 50 }, (way) => {
  let server;
  const seen = recorder();
  beforeAll(async () => {
    server = await start(FASTIFY_WAYS.includes(way) ? [endpoints, socket] : endpoints, {
      way,
      interceptors: [seen, cors({ origins: [/.*/] })],
    });
  });
  afterAll(() => server.close());

  async function expectSound() {
    await eventually(() => expect(seen.ended).toHaveLength(seen.started.length));
    expect(server.logs.filter(({ level }) => level >= 50)).toEqual([]);
  }

  test("any whole request is answered, and never with a 5xx", async () => {
    const statuses = new Set();
    const answered = async (request) => {
      using peer = await dial(server.port, request);
      await peer.closed;
      const status = peer.statuses().find((each) => each >= 200);
      statuses.add(status);
      expect(status).toBeLessThan(500);
    };
    await fc.assert(fc.asyncProperty(requests(server.prefix), answered), RUNS);
    expect([...statuses]).toEqual(expect.arrayContaining([200, 204, 400, 401, 404, 405, 415]));
    await expectSound();
  });

  test("any request that is cut short, spliced or followed by another ends, and never with a 5xx", async () => {
    const splice = fc.tuple(
      fc.nat(),
      any(0, 1, 5, Infinity),
      fc.oneof(bytes(0, 255, 3), any("\r\n", "\r\n\r\n"), requests(server.prefix)),
    );
    const ends = async (whole, [at, length, insert], keptAlive) => {
      const request = keptAlive ? whole.replace("connection: close", "connection: keep-alive") : whole;
      const index = at % 2 ? request.length : at % request.length;
      using peer = await dial(server.port);
      peer.socket.end(request.slice(0, index) + insert + request.slice(index + length), "latin1");
      await peer.closed;
      expect(peer.statuses().filter((status) => status >= 500)).toEqual([]);
    };
    await fc.assert(fc.asyncProperty(requests(server.prefix), splice, fc.boolean(), ends), RUNS);
    await expectSound();
  });
});
