import { bytes, endpoint, file, form, json, multipart, ndjson, ok, query, stream, text } from "tapir-ts";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { WAYS } from "../../support/server.js";
import { collect, fakeTimeouts, MULTIPART, named, parts, served, typed } from "../served.js";

const MIB = 2 ** 20;
const FORM = "application/x-www-form-urlencoded";
const NDJSON = "application/x-ndjson";
const Fields = z.object({
  a: z.array(z.string()),
  file: z.file().optional(),
  tree: z.object({ a: z.unknown() }).optional(),
});

const post = (type, body) => ["/it", typed(type, body)];
const filler = (length) => "a".repeat(length);
const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
const filePart = (length) => parts([named("file", "f"), Buffer.alloc(length)]);
const pairs = (count) => Array(count).fill("a=1").join("&");

// What is limited, the limit's name and default, the input, a request of a given size, and the refusal.
const CASES = [
  ["JSON", "bodyBytes", MIB, json(z.string()), (n) => post("application/json", `"${filler(n - 2)}"`), 413],
  ["text", "bodyBytes", MIB, text(), (n) => post("text/plain", filler(n)), 413],
  ["bytes", "bodyBytes", MIB, bytes(), (n) => post("image/png", filler(n)), 413],
  ["a form", "bodyBytes", MIB, form(Fields.pick({ a: true })), (n) => post(FORM, `a=${filler(n - 2)}`), 413],
  [
    "multipart's text",
    "bodyBytes",
    MIB,
    multipart(Fields),
    (n) => post(MULTIPART, parts([named("a"), "a"], [named("a"), filler(n - 1)])),
    413,
  ],
  [
    "an item",
    "itemBytes",
    MIB,
    ndjson(z.string()),
    (n) => post(NDJSON, `"a"\r\n"é${filler(n - 4)}"\r\n`),
    413,
  ],
  ["a last item", "itemBytes", MIB, ndjson(z.string()), (n) => post(NDJSON, `"${filler(n - 2)}"`), 413],
  ["a stream", "streamBytes", Infinity, stream(), (n) => post("image/png", filler(n)), 413],
  ["a file", "uploadBytes", 100 * MIB, file(), (n) => post("image/png", Buffer.alloc(n)), 413],
  [
    "a multipart body",
    "uploadBytes",
    100 * MIB,
    multipart(Fields),
    (n) => post(MULTIPART, filePart(n - filePart(0).length)),
    413,
  ],
  ["a part", "partBytes", Infinity, multipart(Fields), (n) => post(MULTIPART, filePart(n)), 413],
  [
    "parts",
    "parts",
    1000,
    multipart(Fields),
    (n) => post(MULTIPART, parts(...Array(n).fill([named("a"), "1"]))),
    413,
  ],
  ["JSON's nesting", "depth", 128, json(z.unknown()), (n) => post("application/json", nested(n)), 400],
  ["an item's nesting", "depth", 128, ndjson(z.unknown()), (n) => post(NDJSON, nested(n)), 400],
  [
    "a JSON part's nesting",
    "depth",
    128,
    multipart(Fields),
    (n) => post(MULTIPART, parts([named("tree"), `{"a":${nested(n - 1)}}`])),
    400,
  ],
  [
    "a query's nesting",
    "depth",
    128,
    query("q", z.object({}), { style: "deepObject" }),
    (n) => [`/it?q${"[a]".repeat(n)}=1`],
    400,
  ],
  ["a query's parameters", "parameters", 1000, query("a", z.array(z.int())), (n) => [`/it?${pairs(n)}`], 400],
  [
    "a form's parameters",
    "parameters",
    1000,
    form(Fields.pick({ a: true })),
    (n) => post(FORM, pairs(n)),
    400,
  ],
] as const;

async function readAll({ value }) {
  if (value?.[Symbol.asyncIterator]) await collect(value);
  return ok();
}

describe.each(WAYS)("under %s", (way) => {
  describe.each(CASES)("%s, by %s,", (_, name, usual, part, request, refusal) => {
    const description = endpoint.post("/it").in({ value: part });
    const statusesAround = async (limit, given, limits?, headers = {}) => {
      await using server = await served(given, readAll, { way, limits });
      const send = ([path, init]: any) =>
        server.post(path, { ...init, headers: { ...init?.headers, ...headers } });
      return [(await send(request(limit))).status, (await send(request(limit + 1))).status];
    };

    test.each([usual].filter(Number.isFinite))("passes at %i and is refused past it", async (limit) => {
      expect(await statusesAround(limit, description)).toEqual([204, refusal]);
    });

    test("can be set for the server, and holds without a Content-Length", async () => {
      const chunked = { "transfer-encoding": "chunked" };
      expect(await statusesAround(100, description, { [name]: 100 }, chunked)).toEqual([204, refusal]);
    });

    test("can be set for one endpoint, above the server's", async () => {
      expect(await statusesAround(200, description.limits({ [name]: 200 }), { [name]: 100 })).toEqual([
        204,
        refusal,
      ]);
    });
  });

  test("a body may pause for 30 s, and then gets 408", async () => {
    await using server = await served(endpoint.post("/it").in({ value: text() }), readAll, { way });
    using clock = fakeTimeouts();
    const { answer } = server.open("POST", "/it", { "content-type": "text/plain" });
    expect(await clock.skipToNext()).toBe(30_000);
    expect((await answer()).status).toBe(408);
  });

  test("an item that never ends is refused before it does", async () => {
    const description = endpoint.post("/it").in({ value: ndjson(z.string()) });
    await using server = await served(description, readAll, { way, limits: { itemBytes: 100 } });
    const { outgoing, answer } = server.open("POST", "/it", { "content-type": NDJSON });
    outgoing.write(filler(200));
    expect((await answer()).status).toBe(413);
  });
});
