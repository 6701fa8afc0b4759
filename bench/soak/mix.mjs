import { gzipSync } from "node:zlib";
import { conversation, cut, head, stalled, whole } from "./calls.mjs";

const BOOK = '{"id":1,"title":"Flatland"}';
const LONG_BOOK = JSON.stringify({ id: 1, title: "x".repeat(8192) });
const JSON_TYPE = { "content-type": "application/json" };
const SIGNED = { ...JSON_TYPE, authorization: "Bearer good" };
const FORM = { "content-type": "multipart/form-data; boundary=b" };
const LINES = { "content-type": "application/x-ndjson" };
const CHUNKED = { "transfer-encoding": "chunked" };
const PREFLIGHT = { origin: "https://app.example.com", "access-control-request-method": "POST" };
const HANDSHAKE = head("GET /echo", {
  connection: "upgrade",
  upgrade: "websocket",
  "sec-websocket-version": 13,
  "sec-websocket-key": Buffer.alloc(16).toString("base64"),
});

/** Past the server's `spoolBytes`, a file goes to disk. */
const formOf = (bytes) =>
  `--b\r\ncontent-disposition: form-data; name="file"; filename="a"\r\n\r\n${"x".repeat(bytes)}\r\n--b--\r\n`;
const half = (line, headers, body) =>
  head(line, { ...headers, "content-length": body.length }) + body.slice(0, body.length / 2);

/** Each kind of request: its share in 200, its name, what must come of it, and how it is sent. */
const KINDS = [
  [48, "a good GET", 200, whole("GET /books/#")],
  [30, "a good POST", 201, whole("POST /books?n=#", SIGNED, BOOK)],
  [
    4,
    "a compressed POST",
    201,
    whole("POST /books", { ...SIGNED, "content-encoding": "gzip" }, gzipSync(BOOK)),
  ],
  [4, "an upload", 200, whole("POST /uploads", FORM, formOf(8192))],
  [4, "a stream up", 204, whole("POST /imports", LINES, `${BOOK}\n${BOOK}\n`)],
  [4, "a stream down", 200, whole("GET /export")],
  [2, "a HEAD of a stream", 200, whole("HEAD /ticks")],
  [4, "a static file", 200, whole("GET /files/mix.mjs")],
  [2, "a preflight", 204, whole("OPTIONS /books", PREFLIGHT)],
  [2, "a socket", 1000, conversation("/echo", '"hello"')],

  [6, "a bad capture", 400, whole("GET /books/x#")],
  [2, "a broken escape", 400, whole("GET /books/%zz#")],
  [6, "a bad body", 400, whole("POST /books", SIGNED, '{"id":"1"}')],
  [6, "no credential", 401, whole("POST /books", JSON_TYPE, BOOK)],
  [4, "a wrong credential", 403, whole("POST /books", { ...SIGNED, authorization: "Bearer bad" }, BOOK)],
  [6, "an unknown path", 404, whole("GET /nowhere/#")],
  [2, "a wrong method", 405, whole("DELETE /books/#")],
  [2, "a wrong Accept", 406, whole("GET /books/#", { accept: "image/png" })],
  [2, "a wrong Content-Type", 415, whole("POST /books", { ...SIGNED, "content-type": "text/csv" }, "a")],
  [1, "a bad message", 1007, conversation("/echo", "7")],
  [2, "logic that throws", 500, whole("GET /throws")],
  [2, "a producer that throws", "broken", whole("GET /broken")],

  [4, "an oversized body", 413, whole("POST /books", SIGNED, LONG_BOOK)],
  [4, "an oversized chunked body", 413, whole("POST /books", { ...SIGNED, ...CHUNKED }, LONG_BOOK)],
  [
    2,
    "an oversized gzip",
    413,
    whole("POST /books", { ...SIGNED, "content-encoding": "gzip" }, gzipSync(LONG_BOOK)),
  ],
  [4, "an oversized upload", 413, whole("POST /uploads", { ...FORM, ...CHUNKED }, formOf(100_000))],
  [1, "oversized headers", 431, stalled(head("GET /books/1", { note: "x".repeat(20_000) }))],

  [1, "stalled headers", 408, stalled("GET /books/1 HTTP/1.1\r\n")],
  [4, "a stalled body", 408, stalled(half("POST /impatient/books", JSON_TYPE, BOOK))],
  [3, "a stalled upload", 408, stalled(half("POST /impatient/uploads", FORM, formOf(8192)))],
  [4, "stalled logic", 503, whole("GET /late")],

  [2, "cut in the headers", "cut", cut("POST /books HTTP/1.1\r\ncontent-")],
  [3, "cut in the guard", "cut", cut(half("POST /books", { ...SIGNED, authorization: "Bearer slow" }, BOOK))],
  [3, "cut in the body", "cut", cut(half("POST /books", SIGNED, BOOK))],
  [3, "cut in an upload", "cut", cut(half("POST /uploads", FORM, formOf(8192)))],
  [3, "cut in a stream up", "cut", cut(half("POST /imports", LINES, `${BOOK}\n`.repeat(5)))],
  [3, "cut in the logic", "cut", cut(head("GET /waits"))],
  [2, "cut before a file", "cut", cut(head("GET /files/mix.mjs"))],
  [1, "cut in a large response", "cut", cut(head("GET /large"), { afterAnswer: true })],
  [4, "cut in a stream down", "cut", cut(head("GET /ticks"), { afterAnswer: true })],
  [2, "cut in a handshake", "cut", cut(HANDSHAKE)],
  [2, "cut in a socket", "cut", cut(HANDSHAKE, { afterAnswer: true })],
];

/** One round of requests, with each kind spread evenly over it. */
export const MIX = KINDS.flatMap(([share, name, expected, send], kind) =>
  Array.from({ length: share }, (_, nth) => ({
    name,
    expected,
    send,
    at: (nth + kind / KINDS.length) / share,
  })),
).sort((a, b) => a.at - b.at);
