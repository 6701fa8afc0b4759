import { gzipSync } from "node:zlib";
import express5 from "express";
import express4 from "express-4";
import { Registry } from "prom-client";
import { bytes, endpoint, form, int64, json, multipart, ok, setCookie, text, webSocket } from "tapir-ts";
import { cors, handle, hostOf, toNodeHandler } from "tapir-ts/node";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { MULTIPART, named, parts, typed } from "../../endpoint/served.js";
import { listen } from "../../support/server.js";
import { eventually, gate, recorder } from "../wire.js";

const FORM = "application/x-www-form-urlencoded";

const echo = (path, body, show = (value) => value) =>
  handle(endpoint.post(path).in({ body }).out(json(z.unknown())), (input) => ok(show(input.body)));

const Order = z.object({
  title: z.string().min(1),
  tags: z.array(z.string()),
  items: z.array(z.object({ price: z.int() })),
});
const ORDER = { title: "日本 & co", tags: ["a"], items: [{ price: 5 }, { price: 6 }] };
const books = [
  handle(endpoint.get("/books/{id}", { id: z.int() }).out(json(z.int())), ({ id }) => ok(id)),
  echo("/json", json(Order)),
  echo("/form", form(Order)),
  echo("/text", text()),
  echo("/id", json(z.object({ id: int64() })), ({ id }) => String(id)),
  echo("/number", json(z.array(z.number().nullable()))),
  echo("/signed", json(z.unknown(), { raw: true }), (body) => Buffer.from(body.bytes).toString()),
  echo("/bytes", bytes({ mediaType: "application/json" }), (body) => Buffer.from(body).toString()),
  echo("/upload", multipart(z.object({ note: z.string() }))),
];

describe.each([
  [5, express5],
  [4, express4],
])("in Express %i", (_, express: any) => {
  async function app(arrange, endpoints: any = books, options = {}) {
    const logs: any[] = [];
    const logger = { stream: { write: (line) => logs.push(JSON.parse(line)) } };
    const made = express();
    arrange(made, toNodeHandler(endpoints, { logger, ...options }));
    made.use((_request, response) => response.status(418).send("Express's own"));
    return { ...(await listen(made)), logs };
  }
  const behind = (...parsers) => app((made, handler) => made.use(...parsers).use(handler));

  test("what no endpoint matches goes to next, and a refusal does not", async () => {
    await using server = await app((made, handler) => made.use("/api", handler));
    const calls = [
      "GET /api/books/1",
      "GET /API/books/1/",
      "GET /api/books/x",
      "GET /api/other",
      "PUT /api/books/1",
      "GET /books/1",
    ];
    const answers = await Promise.all(
      calls.map((call) => server.send(...(call.split(" ") as [string, string]))),
    );
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 400, 418, 418, 418]);
  });

  test.each([
    ["a path", (made, handler) => made.use("/api", handler), {}, "/api/books/1", "/api/books/{id}"],
    [
      "a path and the same prefix",
      (made, handler) => made.use("/api", handler),
      { prefix: "/api" },
      "/api/books/1",
      "/api/books/{id}",
    ],
    [
      "a path and another prefix",
      (made, handler) => made.use("/api", handler),
      { prefix: "/v1" },
      "/api/v1/books/1",
      "/api/v1/books/{id}",
    ],
    [
      "a parameter",
      (made, handler) => made.use("/t/:id", handler),
      {},
      "/t/acme/books/1",
      "/t/{id}/books/{id}",
    ],
    [
      "an inner app",
      (made, handler) => made.use("/a", express().use("/b", handler)),
      {},
      "/a/b/books/1",
      "/a/b/books/{id}",
    ],
    [
      "two paths",
      (made, handler) => made.use("/v1", handler).use("/v2", handler),
      {},
      "/v2/books/1",
      "/v2/books/{id}",
    ],
    [
      "a Router",
      (made, handler) => made.use("/t/:id", express.Router().use(handler)),
      {},
      "/t/acme/books/1",
      "/books/{id}",
    ],
    [
      "a Router that the prefix names",
      (made, handler) => made.use(express.Router().use("/api", handler)),
      { prefix: "/api" },
      "/api/books/1",
      "/api/books/{id}",
    ],
  ])("mounted under %s, it is labelled by a template", async (_name, arrange, options, path, label) => {
    const registry = new Registry();
    const interceptors = [prometheusMetrics({ registry }).interceptor()];
    await using server = await app(arrange, books[0], { ...options, interceptors });
    expect((await server.send("GET", path)).body).toBe(1);
    await eventually(async () =>
      expect(await registry.metrics()).toContain(
        `tapir_request_total{path="${label}",method="GET",status="2xx"} 1`,
      ),
    );
  });

  test("a body that express.json() has parsed is still checked by its schema", async () => {
    await using server = await behind(express.json());
    expect((await server.send("POST", "/json", { json: { ...ORDER, extra: 1 } })).body).toEqual(ORDER);
    const { status, body } = await server.send("POST", "/json", { json: { ...ORDER, title: "" } });
    expect([status, body.errors[0].pointer]).toEqual([400, "/title"]);
  });

  test.each([
    ["gzip", typed("application/json", gzipSync(JSON.stringify(ORDER)), { "content-encoding": "gzip" })],
    ["UTF-16", typed("application/json; charset=utf-16le", Buffer.from(JSON.stringify(ORDER), "utf16le"))],
  ])("a parsed body in %s is not decoded twice", async (_name, request) => {
    await using server = await behind(express.json());
    expect((await server.send("POST", "/json", request)).body).toEqual(ORDER);
  });

  test.each([true, false])(
    "a form that express.urlencoded() has parsed, extended: %s, is read",
    async (extended) => {
      await using server = await behind(express.urlencoded({ extended }));
      const sent = "title=%E6%97%A5%E6%9C%AC+%26+co&tags[]=a&items[0][price]=5&items[1][price]=6";
      expect((await server.send("POST", "/form", typed(FORM, sent))).body).toEqual(ORDER);
    },
  );

  test("what express.text() and express.raw() have read is read", async () => {
    await using server = await behind(express.text(), express.raw({ type: "application/json" }));
    const latin = typed("text/plain; charset=latin1", Buffer.of(0xe9));
    expect((await server.send("POST", "/text", latin)).body).toBe("é");
    expect((await server.send("POST", "/signed", typed("application/json", "{ }"))).body).toBe("{ }");
  });

  test("a body that a parser has passed over is read from the stream", async () => {
    await using server = await behind(express.json(), express.urlencoded({ extended: true }));
    const { body } = await server.send("POST", "/upload", typed(MULTIPART, parts([named("note"), "hi"])));
    expect(body).toEqual({ note: "hi" });
  });

  test.each([
    ["/signed", '{ "a": 1 }'],
    ["/bytes", '{ "a": 1 }'],
    ["/id", '{"id":9007199254740993}'],
  ])("%s needs the bytes that express.json() took, and the log says so", async (path, sent) => {
    await using server = await behind(express.json());
    expect((await server.send("POST", path, typed("application/json", sent))).status).toBe(500);
    expect(server.logs[0].err.message).toContain("Mount the handler before the middleware that reads it");
  });

  const drain = (request, _response, next) => request.resume().on("end", next);

  test.each([
    ["/upload", typed(MULTIPART, parts([named("note"), "hi"]))],
    ["/number", typed("application/json", "[1]")],
  ])("a body for %s that a middleware has used up, as multer does, is a 500", async (path, sent) => {
    await using server = await behind(express.urlencoded({ extended: true }), drain);
    expect((await server.send("POST", path, sent)).status).toBe(500);
    expect(server.logs[0].err.message).toContain("Mount the handler before the middleware that reads it");
  });

  test.each(["{}", "{ }"])("%s from express.json() is a body", async (sent) => {
    await using server = await app(
      (made, handler) => made.use(express.json(), handler),
      echo("/", json(z.object({}))),
    );
    expect((await server.send("POST", "/", typed("application/json", sent))).body).toEqual({});
  });

  test("a wrapper of writeHead gets a record of headers, as older morgan and compression need", async () => {
    const given: unknown[] = [];
    await using server = await behind((_request, response, next) => {
      const writeHead = response.writeHead.bind(response);
      response.writeHead = (status, headers) => {
        given.push(headers);
        return writeHead(status, headers);
      };
      next();
    });
    await server.send("GET", "/books/1");
    expect(given).toEqual([{ "content-type": "application/json; charset=utf-8", "content-length": 1 }]);
  });

  test("a parsed number too large to hold is refused, and never becomes null", async () => {
    await using server = await behind(express.json());
    expect((await server.send("POST", "/number", typed("application/json", "[1e999]"))).status).toBe(400);
  });

  test("a middleware that listens to the body gets all of it, and so does the logic", async () => {
    let heard = "";
    await using server = await behind((request, _response, next) => {
      request.on("data", (chunk) => (heard += chunk));
      next();
    });
    expect((await server.send("POST", "/text", typed("text/plain", "all"))).body).toBe("all");
    expect(heard).toBe("all");
  });

  test("a middleware's cookies and Vary stay beside ours, and hostOf gives its request", async () => {
    const who = handle(endpoint.get("/me").out({ a: setCookie("a", z.string()) }), (_input, context) =>
      ok({ a: { value: hostOf<any>(context)[0].user } }),
    );
    const earlier = (request, response, next) => {
      request.user = "ada";
      response.cookie("b", "2").vary("Cookie");
      next();
    };
    const interceptors = [cors({ origins: ["https://shop.example"] })];
    await using server = await app((made, handler) => made.use(earlier, handler), who, { interceptors });
    const { headers } = await server.send("GET", "/me");
    expect(headers["set-cookie"].map((line) => line.split(";")[0])).toEqual(["b=2", "a=ada"]);
    expect(headers.vary).toBe("Cookie, Origin");
    const asking = { origin: "https://shop.example", "access-control-request-method": "GET" };
    expect((await server.send("OPTIONS", "/me", { headers: asking })).status).toBe(204);
  });

  test("a middleware's own 503 is the status that is recorded, and aborts the logic", async () => {
    const [seen, begun, aborted] = [recorder(), gate(), gate()];
    const slow = handle(endpoint.get("/slow"), (_input, { signal }) => {
      signal.addEventListener("abort", aborted.open);
      begun.open();
      return aborted.opened.then(() => ok());
    });
    const timeout = (_request, response, next) => {
      void begun.opened.then(() => response.status(503).end());
      next();
    };
    await using server = await app((made, handler) => made.use(timeout, handler), slow, {
      interceptors: [seen],
    });
    expect((await server.send("GET", "/slow")).status).toBe(503);
    await aborted.opened;
    await eventually(() => expect(seen.ended).toEqual(["completed 503"]));
  });
});

test.each([
  [
    "is a WebSocket",
    handle(endpoint.get("/").out(webSocket({ client: z.int(), server: z.int() })), () => ok(() => [])),
  ],
  ["has options for Fastify", handle(endpoint.get("/"), () => ok(), { fastify: { config: {} } })],
])("an endpoint that %s is a start-up error, which names a host that can serve it", (what, endpoints) => {
  expect(() => toNodeHandler(endpoints)).toThrow(
    `${what}, which toNodeHandler() can't serve. Serve it with serve()`,
  );
});
