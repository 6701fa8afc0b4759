import {
  auth,
  body,
  bytes,
  cookie,
  endpoint,
  fail,
  file,
  form,
  header,
  json,
  multipart,
  ok,
  oneOfBody,
  query,
  setCookie,
  text,
} from "tapir-ts";
import { createClient, unwrap } from "tapir-ts/client";
import { describe, expect, test, vi } from "vitest";
import * as z from "zod";
import { clientOf, failureOf, plainServer, reply, TRANSPORTS } from "./transports.js";

const Book = z.object({ id: z.int(), added: z.date() });
const book = { id: 1, added: new Date(0) };
const csv = body({
  mediaType: "text/csv",
  schema: z.array(z.string()),
  decode: (line) => line.split(","),
  encode: (items) => items.join(","),
});

describe.each(TRANSPORTS)("a call on $name", ({ transport }) => {
  async function sentBy(described, input, clientOptions, callOptions) {
    const { baseUrl, requests } = await plainServer(reply(204));
    await createClient(described, { baseUrl, transport, ...clientOptions })(input, callOptions);
    return requests[0];
  }

  describe("gives", () => {
    const api = {
      books: {
        get: endpoint
          .get("/books/{id}", { id: z.int() })
          .out({ book: json(Book), version: header("x-version", z.int()) })
          .out(204)
          .errorOut(404, json(z.object({ message: z.string() })))
          .errorOut("4XX", text())
          .errorOut("default"),
      },
    };
    const answers = [
      ok({ book, version: 3 }),
      ok(204, undefined),
      fail(404, { message: "none" }),
      fail(418, "teapot"),
      fail(503),
    ];

    test.each([
      [0, { ok: true, status: 200, value: { book, version: 3 } }],
      [1, { ok: true, status: 204, value: undefined }],
      [2, { ok: false, status: 404, error: { message: "none" } }],
      [3, { ok: false, status: 418, error: "teapot" }],
      [4, { ok: false, status: 503, error: undefined }],
    ])("the declared response %i as a plain record", async (id, expected) => {
      const client = await clientOf(api, { books: { get: ({ id }) => answers[id] } }, { transport });
      expect(await client.books.get({ id })).toStrictEqual({ ...expected, headers: expect.any(Headers) });
    });

    test("unwrap the value, or an error that holds the declared one", async () => {
      const client = await clientOf(api, { books: { get: ({ id }) => answers[id] } }, { transport });
      expect(unwrap(await client.books.get({ id: 0 }))).toEqual({ book, version: 3 });
      expect(await failureOf(client.books.get({ id: 2 }).then(unwrap))).toMatchObject({
        kind: "status",
        status: 404,
        cause: { message: "none" },
      });
    });

    test("no field that a newer server has added, even to a strict object", async () => {
      const { baseUrl } = await plainServer(reply(200, '{"id":1,"later":true}'));
      const get = createClient(endpoint.get("/").out(json(z.strictObject({ id: z.int() }))), {
        baseUrl,
        transport,
      });
      expect(unwrap(await get())).toEqual({ id: 1 });
    });

    test("the headers alone for HEAD", async () => {
      const { baseUrl } = await plainServer(reply(200, "{}", { etag: "v1" }));
      const head = endpoint.head("/").out({ book: json(Book), etag: header(z.string()) });
      expect(unwrap(await createClient(head, { baseUrl, transport })())).toStrictEqual({ etag: "v1" });
    });

    test("undefined for a 304", async () => {
      const { baseUrl } = await plainServer(reply(304));
      const get = createClient(endpoint.get("/").out(json(Book)).out(304), { baseUrl, transport });
      expect(await get()).toMatchObject({ ok: true, status: 304, value: undefined });
    });

    test("each cookie that is set", async () => {
      const api = {
        login: endpoint.post("/").out({ a: setCookie("a", z.string()), b: setCookie("b", z.int()) }),
      };
      const cookies = { a: { value: "x; y", expires: new Date(0) }, b: { value: 2, httpOnly: true } };
      const client = await clientOf(api, { login: () => ok(cookies) }, { transport });
      expect(unwrap(await client.login())).toEqual(cookies);
    });

    test("a body far over the server's limit for requests", async () => {
      const { baseUrl } = await plainServer(reply(200, JSON.stringify("x".repeat(3_000_000))));
      const get = createClient(endpoint.get("/").out(json(z.string())), { baseUrl, transport });
      expect(unwrap(await get()).length).toBe(3_000_000);
    });
  });

  describe("round-trips", () => {
    const echo = async (part, value) => {
      const api = { echo: endpoint.post("/").in({ value: part }).out(part) };
      return unwrap(
        await (await clientOf(api, { echo: ({ value }) => ok(value) }, { transport })).echo({ value }),
      );
    };

    test.each([
      ["null", json(z.null()), null],
      ["0", json(z.int()), 0],
      ["false", json(z.boolean()), false],
      ["an empty string", json(z.string()), ""],
      ["no body", json(Book.optional()), undefined],
      ["dates and bigints", json(z.tuple([z.date(), z.bigint()])), [new Date(5), 2n ** 70n]],
      ["text", text(), "żółć\r\n"],
      ["empty text", text(), ""],
      ["bytes", bytes(), Uint8Array.of(0, 255, 10)],
      ["no bytes", bytes(), new Uint8Array()],
      ["a form", form(z.object({ a: z.array(z.int()), b: z.string() })), { a: [1, 2], b: "&= +" }],
      ["a format of one's own", csv, ["a", "b"]],
    ])("%s", async (_, part, value) => {
      expect(await echo(part, value)).toEqual(value);
    });

    const contentsOf = async (given) => [given.name, given.type, await given.text()];

    test("a file, with its name and type", async () => {
      const got = await echo(file(), new File(["a,b"], "отчёт.csv", { type: "text/csv" }));
      expect(await contentsOf(got)).toEqual(["отчёт.csv", "text/csv", "a,b"]);
    });

    test("multipart, with repeated fields, a JSON part and an empty file", async () => {
      const part = multipart(z.object({ tags: z.array(z.string()), book: Book, files: z.array(z.file()) }));
      const files = [
        new File(["x"], "日本.txt", { type: "text/plain" }),
        new File([], "empty", { type: "image/png" }),
      ];
      const got = await echo(part, { tags: ["a\nb", "é"], book, files });
      expect(got).toMatchObject({ tags: ["a\nb", "é"], book });
      expect(await Promise.all(got.files.map(contentsOf))).toEqual(await Promise.all(files.map(contentsOf)));
    });

    test("awkward text in captures, the query and cookies", async () => {
      const api = {
        get: endpoint
          .get("/é/{name}/{*rest}")
          .in({ q: query(z.array(z.string())), c: cookie(z.string()) })
          .out(json(z.unknown())),
      };
      const client = await clientOf(api, { get: (input) => ok(input) }, { transport });
      const input = { name: "a/b %25 ?#", rest: ["x/y", "日本", "..."], q: ["a&b", "+ '"], c: "a; b=ü" };
      expect(unwrap(await client.get(input))).toEqual(input);
    });
  });

  describe("negotiates", () => {
    const list = oneOfBody(json(z.array(z.string())), csv);
    const api = {
      echo: endpoint
        .post("/")
        .in({ list })
        .out({ list, sent: header("x-sent", z.string()) }),
    };
    const echo = ({ list }, { request }) => ok({ list, sent: request.headers["content-type"] });

    test.each([
      [{}, "application/json", "application/json"],
      [{ accept: "text/csv" }, "application/json", "text/csv"],
      [{ contentType: "text/csv" }, "text/csv; charset=utf-8", "application/json"],
    ])("%o", async (options, sent, received) => {
      const result = await (await clientOf(api, { echo }, { transport })).echo({ list: ["a", "b"] }, options);
      expect([result.value, result.headers.get("content-type").split(";")[0]]).toEqual([
        { list: ["a", "b"], sent },
        received,
      ]);
    });
  });

  describe("sends", () => {
    const secured = (part) => endpoint.securityIn({ key: part }).get("/");

    test.each([
      [auth.bearer(), "t", { headers: { authorization: "Bearer t" } }],
      [auth.basic(), { username: "a", password: "b" }, { headers: { authorization: "Basic YTpi" } }],
      [auth.apiKey(header("X-Key", z.string())), "k", { headers: { "x-key": "k" } }],
      [auth.apiKey(query(z.string())), "k", { url: "/?key=k" }],
      [auth.apiKey(cookie(z.string())), "k", { headers: { cookie: "key=k" } }],
      [
        auth.anyOf({ a: auth.basic(), b: auth.scheme("Token") }),
        { b: "t" },
        { headers: { authorization: "Token t" } },
      ],
    ])("credential %#", async (part, key, expected) => {
      expect(await sentBy(secured(part), {}, { security: { key } })).toMatchObject(expected);
    });

    test("a fresh credential at each secured call, and none to a public endpoint", async () => {
      const { baseUrl, requests } = await plainServer(reply(204));
      const security = vi.fn(async () => ({ key: `t${security.mock.calls.length}` }));
      const client = createClient(
        { a: secured(auth.bearer()), b: endpoint.get("/b") },
        { baseUrl, transport, security },
      );
      for (const call of [client.a, client.b, client.a]) await call();
      await client.a({}, { security: { key: "own" } });
      expect(requests.map(({ headers }) => headers.authorization)).toEqual([
        "Bearer t1",
        undefined,
        "Bearer t2",
        "Bearer own",
      ]);
      expect(security).toHaveBeenCalledTimes(2);
    });

    test("the call's headers over the parts', and those over the client's", async () => {
      const described = endpoint
        .get("/")
        .in({ b: header(z.string()), c: header(z.string()), d: cookie(z.int()) });
      const { headers } = await sentBy(
        described,
        { b: "part", c: "part", d: 1 },
        { headers: { A: "client", B: "client", cookie: "e=2", unset: undefined } },
        { headers: new Headers({ c: "call" }) },
      );
      expect(headers).toMatchObject({ a: "client", b: "part", c: "call", cookie: "d=1; e=2" });
      expect(headers).not.toHaveProperty("unset");
    });
  });
});
