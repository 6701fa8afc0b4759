import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { endpoint, json, ok } from "tapir-ts";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { findData } from "../../support/programs.js";
import { WAYS } from "../../support/server.js";
import { echo, served, typed } from "../served.js";

const Name = z.object({ name: z.string() });
const TEXT = '{"name":"Zoë €"}';
const JSON_TYPE = "application/json";
const utf16 = (text) => Buffer.from(text, "utf16le");
const suite = findData("json-parsing");

describe.each(WAYS)("under %s", (way) => {
  test.each([
    ["a UTF-8 byte-order mark", JSON_TYPE, `\ufeff${TEXT}`],
    ["a type in another case", 'Application/JSON; charset="UTF-8"', TEXT],
    ["a +json type", "application/vnd.x+json", TEXT],
    ["UTF-16LE with a mark", JSON_TYPE, utf16(`\ufeff${TEXT}`)],
    ["UTF-16BE with a mark", JSON_TYPE, utf16(`\ufeff${TEXT}`).swap16()],
    ["a mark that contradicts the charset", `${JSON_TYPE}; charset=utf-8`, utf16(`\ufeff${TEXT}`)],
    ["declared UTF-16BE", `${JSON_TYPE}; charset=utf-16be`, utf16(TEXT).swap16()],
    ["windows-1252", `${JSON_TYPE}; charset=windows-1252`, Buffer.from('{"name":"Zo\xeb \x80"}', "latin1")],
  ])("JSON is read with %s", async (_, type, body) => {
    await using server = await echo(json(Name), { way });
    expect(await server.post("/echo", typed(type, body))).toMatchObject({ status: 200, text: TEXT });
  });

  test.each([
    ["", Buffer.from('{"name":"Zo\xeb"}', "latin1"), "Not valid UTF-8"],
    ["; charset=us-ascii", Buffer.from(TEXT), "Not valid US-ASCII"],
    ["; charset=shift_jis", Buffer.from([0x22, 0x81, 0x22]), "Not valid SHIFT_JIS"],
    ["", utf16('\ufeff{"name":"\ud800"}'), "Not valid UTF-16LE"],
  ])("bytes that are invalid in the charset get 400 naming it: %j %#", async (parameter, body, message) => {
    await using server = await echo(json(Name), { way });
    expect(await server.post("/echo", typed(JSON_TYPE + parameter, body))).toMatchObject({
      status: 400,
      body: { errors: [{ in: "body", message }] },
    });
  });

  describe.each([
    ["gzip", gzipSync],
    ["deflate", deflateSync],
    ["br", brotliCompressSync],
  ])("a body in %s", (coding, compress) => {
    const coded = (body) => typed(JSON_TYPE, body, { "content-encoding": coding });

    test("is decoded, and the limit counts decoded bytes", async () => {
      await using server = await echo(json(z.string()), { way, limits: { bodyBytes: 1000 } });
      const send = (length) => server.post("/echo", coded(compress(JSON.stringify("a".repeat(length)))));
      expect(await send(998)).toMatchObject({ status: 200, body: "a".repeat(998) });
      expect((await send(999)).status).toBe(413);
    });

    test("gets 400 if it is cut short, is not that coding, or has more after its end", async () => {
      await using server = await echo(json(z.int()), { way });
      const whole = compress("12345");
      for (const body of [whole.subarray(0, -2), "12345", Buffer.concat([whole, Buffer.from("678")])]) {
        expect(await server.post("/echo", coded(body))).toMatchObject({
          status: 400,
          body: { errors: [{ message: `Not valid ${coding}` }] },
        });
      }
    });
  });

  test("gzip that decodes to nothing still meets the limit", async () => {
    await using server = await echo(json(Name), { way, limits: { bodyBytes: 1000 } });
    const body = Buffer.concat(Array(5000).fill(gzipSync("")));
    expect((await server.post("/echo", typed(JSON_TYPE, body, { "content-encoding": "gzip" }))).status).toBe(
      413,
    );
  });

  test.each([{}, { "content-type": "application/x-www-form-urlencoded" }, { "content-type": "text/plain" }])(
    "JSON sent with %j gets 415, and the logic doesn't run",
    async (headers) => {
      await using server = await echo(json(Name), { way });
      expect(await server.post("/echo", { headers, body: TEXT })).toMatchObject({
        status: 415,
        body: { detail: "Expected a Content-Type of application/json" },
      });
      expect(server.inputs).toEqual([]);
    },
  );

  test("no body is undefined where the schema is optional, and 400 where it is not", async () => {
    await using optional = await echo(json(Name.optional()), { way });
    await using required = await echo(json(Name), { way });
    for (const init of [{}, typed(JSON_TYPE, ""), { headers: { "transfer-encoding": "chunked" } }])
      expect(await optional.post("/echo", init)).toMatchObject({ status: 200, text: "" });
    expect(await optional.call({})).toMatchObject({ ok: true, value: undefined });
    expect(optional.inputs).toEqual(Array(4).fill({ value: undefined }));
    expect((await optional.post("/echo", { body: TEXT })).status).toBe(415);
    expect((await required.post("/echo", typed(JSON_TYPE, ""))).status).toBe(400);
    expect((await required.post("/echo")).status).toBe(400);
  });

  test.each(["post", "delete"])(
    "a JSON Content-Type with no body is fine on a %s that takes none",
    async (method) => {
      await using server = await served(endpoint[method]("/ping"), () => ok(), { way });
      expect((await server.send(method.toUpperCase(), "/ping", typed(JSON_TYPE, ""))).status).toBe(204);
    },
  );

  test.each([null, 0, false, ""])("%j as the whole body round-trips", async (value) => {
    await using server = await echo(json(z.union([z.null(), z.number(), z.boolean(), z.string()])), { way });
    expect((await server.call({ value })).value).toBe(value);
    expect((await server.post("/echo", { json: value })).text).toBe(JSON.stringify(value));
    expect(server.inputs).toEqual([{ value }, { value }]);
  });

  test.each([204, 304])("a %i has no body and no Content-Type", async (status) => {
    const description = endpoint.get("/it").out(json(Name)).out(204).out(304);
    await using server = await served(description, () => ok(status, undefined), { way });
    const response = await server.get("/it");
    expect([response.status, response.text, response.headers["content-type"]]).toEqual([
      status,
      "",
      undefined,
    ]);
    expect(await server.call()).toMatchObject({ ok: true, status, value: undefined });
  });

  test.skipIf(!suite)("JSONTestSuite's valid texts are accepted, and its invalid ones get 400", async () => {
    await using server = await served(
      endpoint.post("/any").in({ value: json(z.unknown().nonoptional()) }),
      () => ok(),
      { way },
    );
    const names = readdirSync(suite!).filter((name) => /^[yni]_/.test(name));
    const allowed = { y: [204], n: [400], i: [204, 400] };
    const wrong: string[] = [];
    for (const name of names) {
      const { status } = await server.post("/any", typed(JSON_TYPE, readFileSync(join(suite!, name))));
      if (!allowed[name[0]!].includes(status)) wrong.push(`${name}: ${status}`);
    }
    expect(names.length).toBeGreaterThan(250);
    expect(wrong).toEqual([]);
  });
});
