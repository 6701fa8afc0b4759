import { body, bytes, endpoint, fail, form, json, oneOfBody, text } from "tapir-ts";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { WAYS } from "../../support/server.js";
import { echo, served, typed } from "../served.js";

const FORM = "application/x-www-form-urlencoded";
const Point = z.object({ x: z.int(), at: z.date() });
const point = { x: 1, at: new Date(0) };
const csv = body({
  mediaType: "text/csv; header=present",
  schema: Point,
  encode: ({ x, at }) => `x,at\n${x},${at}`,
  decode(source) {
    const [, x, at] = /^x,at\n(.*),(.*)$/.exec(source)!;
    return { x: Number(x), at };
  },
});
const CSV = "x,at\n1,1970-01-01T00:00:00.000Z";

describe.each(WAYS)("under %s", (way) => {
  describe("text", () => {
    test.each(["", "Zoë\r\n日本", " padded ", "\ufeffmarked"])("%j round-trips", async (value) => {
      await using server = await echo(text(), { way });
      const result = await server.call({ value });
      expect(result.value).toBe(value);
      expect(result.headers.get("content-type")).toBe("text/plain; charset=utf-8");
    });

    test.each([
      ["iso-8859-1", [0x5a, 0x6f, 0xeb], "Zoë"],
      ["Shift_JIS", [0x93, 0xfa, 0x96, 0x7b], "日本"],
    ])("is decoded from %s", async (charset, given, expected) => {
      await using server = await echo(text(), { way });
      expect(
        (await server.post("/echo", typed(`text/plain; charset=${charset}`, Buffer.from(given)))).text,
      ).toBe(expected);
    });

    test("converts by its schema", async () => {
      await using server = await echo(text(z.int()), { way });
      expect((await server.call({ value: 0 })).value).toBe(0);
      expect((await server.post("/echo", typed("text/plain", "12abc"))).status).toBe(400);
    });

    test("arrives whole when it is sent byte by byte", async () => {
      await using server = await echo(text(), { way });
      const sent = Array.from({ length: 1000 }, (_, at) => at).join();
      const { outgoing, answer } = server.open("POST", "/echo", { "content-type": "text/plain" });
      for (const byte of sent) outgoing.write(byte);
      outgoing.end();
      expect(await answer()).toEqual({ status: 200, text: sent });
    });

    test.each([
      ["text/plain", "Not valid UTF-8"],
      ["text/plain; charset=euc-kr", "Not valid EUC-KR"],
    ])("that is invalid as %s gets 400 naming the encoding", async (type, message) => {
      await using server = await echo(text(), { way });
      expect(await server.post("/echo", typed(type, Buffer.from("Zoë", "latin1")))).toMatchObject({
        status: 400,
        body: { errors: [{ message }] },
      });
    });

    test("in an unknown charset gets 415", async () => {
      await using server = await echo(text(), { way });
      expect((await server.post("/echo", typed("text/plain; charset=klingon", "a"))).status).toBe(415);
    });
  });

  describe("bytes", () => {
    test.each([[[]], [[0, 255, 0xef, 0xbb, 0xbf]]])("%j round-trip", async (given) => {
      await using server = await echo(bytes(), { way });
      expect((await server.call({ value: Uint8Array.from(given) })).value).toEqual(Uint8Array.from(given));
    });

    test("are read whatever their type, unless one is declared", async () => {
      await using any = await echo(bytes(), { way });
      await using images = await echo(bytes({ mediaType: "image/*" }), { way });
      expect((await any.post("/echo", typed("text/html", "a"))).status).toBe(200);
      expect((await images.post("/echo", typed("image/png", "a"))).status).toBe(200);
      expect((await images.post("/echo", typed("text/html", "a"))).status).toBe(415);
    });

    test("of a range of types round-trip through the client", async () => {
      await using server = await echo(bytes({ mediaType: "image/*" }), { way });
      expect((await server.call({ value: Uint8Array.of(1) })).value).toEqual(Uint8Array.of(1));
    });
  });

  describe("a form", () => {
    const Signup = z.object({
      name: z.string(),
      agree: z.boolean().default(false),
      age: z.int().optional(),
      tags: z.array(z.string()),
      home: z.object({ city: z.string() }).optional(),
    });

    test.each([
      ["name=a+b%26&agree=on&age=", FORM, { name: "a b&", agree: true, tags: [] }],
      ["name=&tags=x&tags=y&other=%zz", FORM, { name: "", agree: false, tags: ["x", "y"] }],
      ['name=a&home={"city":"Oslo"}', FORM, { name: "a", agree: false, tags: [], home: { city: "Oslo" } }],
      ["name=Zo%EB+%80", `${FORM}; charset=windows-1252`, { name: "Zoë €", agree: false, tags: [] }],
      ["name=%FF%FEab", `${FORM}; charset=ISO-8859-1`, { name: "ÿþab", agree: false, tags: [] }],
      ["name=%83A%93%FA", `${FORM}; charset=shift_jis`, { name: "ア日", agree: false, tags: [] }],
    ])("reads %s", async (given, type, value) => {
      await using server = await echo(form(Signup), { way });
      expect((await server.post("/echo", typed(type, given))).status).toBe(200);
      expect(server.inputs).toEqual([{ value }]);
    });

    test.each([
      ["name=Zo%EB", { pointer: "/name", message: "Not valid percent-encoded UTF-8" }],
      ["name=a&name=b", { pointer: "/name" }],
      ["name=a&home={", { pointer: "/home" }],
    ])("refuses %s", async (given, error) => {
      await using server = await echo(form(Signup), { way });
      expect(await server.post("/echo", typed(FORM, given))).toMatchObject({
        status: 400,
        body: { errors: [error] },
      });
    });
  });

  describe("a format of the user's own", () => {
    test("round-trips, and keeps its type's parameters", async () => {
      await using server = await echo(csv, { way });
      const result = await server.call({ value: point });
      expect(result.value).toEqual(point);
      expect(result.headers.get("content-type")).toBe("text/csv; header=present; charset=utf-8");
    });

    test.each([
      ["a secret", { message: "Not valid text/csv; header=present" }],
      ["x,at\n1.5,2026-01-01", { pointer: "/x" }],
    ])("refuses %j", async (given, error) => {
      await using server = await echo(csv, { way });
      expect(await server.post("/echo", typed("text/csv", given))).toMatchObject({
        status: 400,
        body: { errors: [error] },
      });
    });
  });

  describe("one of several bodies", () => {
    const either = oneOfBody(json(Point), csv);

    test.each([
      [undefined, "application/json"],
      ["*/*", "application/json"],
      ["", "application/json"],
      ["nonsense;;", "application/json"],
      ["text/csv", "text/csv"],
      ["TEXT/*", "text/csv"],
      ["text/csv;header=present", "text/csv"],
      ["text/csv;charset=UTF-8", "text/csv"],
      ["application/json;q=0.4, text/csv;q=0.6", "text/csv"],
      ["application/json;q=0, */*", "text/csv"],
      ["text/html, application/xhtml+xml, */*;q=0.8", "application/json"],
      ["text/html, image/gif, *; q=.2, */*; q=.2", "application/json"],
    ])("Accept: %s gets %s", async (accept, type) => {
      await using server = await echo(either, { way });
      const { headers } = await server.post(
        "/echo",
        typed("text/csv", CSV, accept === undefined ? {} : { accept }),
      );
      expect([headers["content-type"].split(";")[0], headers.vary]).toEqual([type, "Accept"]);
    });

    test("an Accept or a Content-Type that is none of them is refused, naming them", async () => {
      await using server = await echo(either, { way });
      const detail = expect.stringContaining("application/json or text/csv");
      expect(await server.post("/echo", typed("text/csv", CSV, { accept: "text/xml" }))).toMatchObject({
        status: 406,
        body: { detail },
      });
      expect(await server.post("/echo", typed("text/xml", CSV))).toMatchObject({
        status: 415,
        body: { detail },
      });
    });

    test("the client says which it sends and which it prefers", async () => {
      await using server = await echo(either, { way });
      for (const [contentType, accept] of [
        ["text/csv", "application/json"],
        ["application/json", "text/csv"],
      ]) {
        const result = await server.call({ value: point }, { contentType, accept });
        expect([result.value, result.headers.get("content-type").split(";")[0]]).toEqual([point, accept]);
      }
    });

    test("each request gets its own answer, however many kinds of Accept came before", async () => {
      await using server = await echo(either, { way });
      const wanted = Array.from({ length: 60 }, (_, at) => (at % 2 ? "text/csv" : "application/json"));
      const got: string[] = [];
      for (const [at, type] of wanted.entries()) {
        const { headers } = await server.post(
          "/echo",
          typed("text/csv", CSV, { accept: `${type}, a/${at >> 2}` }),
        );
        got.push(headers["content-type"].split(";")[0]);
      }
      expect(got).toEqual(wanted);
    });

    test("without a choice there is no Vary", async () => {
      await using server = await echo(csv, { way });
      expect((await server.post("/echo", typed("text/csv", CSV))).headers.vary).toBeUndefined();
    });

    test("a declared error whose type Accept excludes is sent all the same", async () => {
      const description = endpoint
        .get("/it")
        .out(csv)
        .errorOut(404, oneOfBody(json(z.string()), text()));
      await using server = await served(description, () => fail(404, "gone"), { way });
      expect(await server.get("/it", { headers: { accept: "text/csv" } })).toMatchObject({
        status: 404,
        text: '"gone"',
      });
    });
  });
});
