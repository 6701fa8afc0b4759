import fc from "fast-check";
import {
  auth,
  body,
  cookie,
  file,
  form,
  header,
  json,
  multipart,
  ndjson,
  query,
  setCookie,
  sse,
  text,
} from "tapir-ts";
import { expect, test } from "vitest";
import * as z from "zod";
import { plainCodecs } from "../../../src/codec/codecs.js";
import { Mismatch } from "../../../src/codec/mismatch.js";
import { DEFAULT_LIMITS } from "../../../src/endpoint/limits.js";
import { Fields } from "../../../src/endpoint/wire/fields.js";
import { readParts } from "../../../src/server/pipeline/content/parts.js";
import { Spool } from "../../../src/server/pipeline/content/spool.js";
import { credentialReader } from "../../../src/server/pipeline/request/credential.js";
import { preferredIndex } from "../../../src/server/pipeline/request/negotiation.js";
import { collect, MULTIPART, named, parts } from "../served.js";

// These go below the entry points, since a socket doesn't let a test say where a body's chunks end.

const RUNS = { seed: Number(process.env.SEED ?? 20_260_301), numRuns: Number(process.env.RUNS ?? 300) };
const codecs = plainCodecs("server");

const TOKENS = [
  'a1%&=[],;|+"\\{}:*/ -\r\n\0é日\ufeff'.split(""),
  ["it", "it=", "it[", "][", "%2C", "%zz", "%E9", "__proto__", "constructor", "null"],
  ["\r\n", "\n\n", "data: ", "id:", "retry: ", "Basic ", "Bearer ", ";q=", "text/*"],
  ["; charset=", "utf-16", "; filename=", "; filename*=UTF-8''"],
  ["--b", "\r\n--b--", "\r\n--b\r\n", "\r\n\r\n", named("a")],
].flat();
const soup = fc
  .array(fc.constantFrom(...TOKENS), { maxLength: 25, size: "max" })
  .map((tokens) => tokens.join(""));
const cuts = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1 });
const anyBytes = fc.oneof(
  fc.uint8Array(),
  soup.map((given) => Buffer.from(given)),
  soup.map((given) => Buffer.from(`\ufeff${given}`, "utf16le")),
);

/** A message with the given body, which arrives in chunks of the given sizes. */
function messageOf(bytes, sizes, headerOf) {
  async function* chunks() {
    for (let [at, turn] = [0, 0]; at < bytes.length; turn++)
      yield Buffer.from(bytes.subarray(at, (at += sizes[turn % sizes.length])));
  }
  const content = {
    empty: false,
    chunks,
    bytes: async () => bytes,
    blob: async () => new Blob([bytes]),
    parts: () =>
      readParts(chunks(), headerOf("content-type"), DEFAULT_LIMITS, new Spool({} as any, Infinity)),
    blame: (mismatch) => mismatch,
  };
  const setCookies = () => [headerOf("set-cookie")];
  return {
    limits: DEFAULT_LIMITS,
    content,
    header: headerOf,
    setCookies,
    query: () => new Fields(headerOf("query"), 1000),
  };
}

async function read(part, message) {
  const read =
    part.in === "security" ? credentialReader(part, "it", codecs) : part["~wire"].reader(codecs, "it");
  const value = await read(message);
  return value?.[Symbol.asyncIterator] ? collect(value) : value;
}

/** What a reader throws that is no refusal, and so would be a 500. */
const crashOf = (part, message) =>
  read(part, message).then(
    () => undefined,
    (error) => (error instanceof Mismatch ? undefined : error),
  );

const List = z.array(z.int());
const Pairs = z.record(z.string(), z.string());
const Form = z.object({ a: z.string().optional(), it: z.object({}).optional() });

test.each([
  ["a query", query(List)],
  ["a delimited query", query(Pairs, { style: "pipeDelimited" })],
  ["a deepObject", query(z.record(z.string(), Pairs), { style: "deepObject" })],
  ["a header", header(Pairs, { explode: true })],
  ["a cookie", cookie(List)],
  ["Set-Cookie", setCookie("it", z.string())],
  ["basic credentials", auth.basic()],
  ["a bearer token", auth.bearer()],
  ["a file's headers", file()],
])("any text is read or refused as %s", async (_, part) => {
  const start = fc.constantFrom("", "it=", "it[", "Basic ");
  await fc.assert(
    fc.asyncProperty(start, soup, async (first, rest) => {
      expect(
        await crashOf(
          part,
          messageOf(Buffer.of(), [1], () => first + rest),
        ),
      ).toBeUndefined();
    }),
    RUNS,
  );
});

test.each([
  ["application/json", json(z.unknown())],
  ["text/plain", text()],
  ["text/csv", body({ mediaType: "text/csv", schema: z.unknown(), decode: JSON.parse, encode: String })],
  ["application/x-www-form-urlencoded", form(Form)],
  ["application/x-ndjson", ndjson(z.unknown())],
  ["text/event-stream", sse(z.unknown())],
  [MULTIPART, multipart(Form)],
])("any bytes are read or refused as %s", async (type, part) => {
  const parameters = fc.oneof(fc.constantFrom("", "; charset=shift_jis", "; charset=ascii"), soup);
  await fc.assert(
    fc.asyncProperty(anyBytes, cuts, parameters, async (bytes, sizes, more) => {
      expect(
        await crashOf(
          part,
          messageOf(bytes, sizes, () => type + more),
        ),
      ).toBeUndefined();
    }),
    RUNS,
  );
});

test("a multipart body with anything spliced in is read or refused", async () => {
  const whole = parts([named("a"), "one"], [named("b", "f"), "two"]);
  await fc.assert(
    fc.asyncProperty(fc.nat(whole.length), fc.nat(9), soup, cuts, async (at, dropped, added, sizes) => {
      const bytes = Buffer.concat([whole.subarray(0, at), Buffer.from(added), whole.subarray(at + dropped)]);
      expect(
        await crashOf(
          multipart(Form),
          messageOf(bytes, sizes, () => MULTIPART),
        ),
      ).toBeUndefined();
    }),
    RUNS,
  );
});

test("files arrive whole wherever the chunks of a multipart body end", async () => {
  const almostBoundary = fc
    .array(fc.constantFrom("\r", "\n", "-", "\r\n--", "b", "x".repeat(20_000)))
    .map((pieces) => pieces.join(""));
  const contents = fc.array(
    almostBoundary.filter((content) => !`\r\n${content}`.includes("\r\n--b")),
    { maxLength: 4 },
  );
  const sizes = fc.tuple(cuts, fc.constantFrom(9000, 70_000)).map(([small, large]) => [...small, large]);
  await fc.assert(
    fc.asyncProperty(contents, fc.boolean(), cuts, sizes, async (given, short, small, mixed) => {
      const sent = short ? given.map((content) => content.replace(/x+/g, "x")) : given;
      const bytes = parts(...sent.map((content) => [named("files", "f"), content]));
      const { files } = await read(
        multipart(z.object({ files: z.array(z.file()) })),
        messageOf(bytes, short ? small : mixed, () => MULTIPART),
      );
      expect(await Promise.all(files.map((each) => each.text()))).toEqual(sent);
    }),
    RUNS,
  );
});

test("NDJSON gives the same items wherever its chunks end, in UTF-8 and UTF-16", async () => {
  const encodings = fc.constantFrom(["", "utf8"], ["\ufeff", "utf8"], ["\ufeff", "utf16le"]);
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.string({ unit: "binary" })),
      encodings,
      cuts,
      async (lines, [mark, encoding]: any, sizes) => {
        const bytes = Buffer.from(mark + lines.map((line) => JSON.stringify(line)).join("\n"), encoding);
        expect(
          await read(
            ndjson(z.string()),
            messageOf(bytes, sizes, () => "application/x-ndjson"),
          ),
        ).toEqual(lines);
      },
    ),
    RUNS,
  );
});

test("any Accept picks an offer or none", () => {
  fc.assert(
    fc.property(soup, (accept) => {
      expect([-1, 0, 1]).toContain(preferredIndex(accept, ["application/json", "text/*"]));
    }),
    RUNS,
  );
});
