import { endpoint, fail, header, json, ok, text } from "tapir-ts";
import { handle, implement, toFastify } from "tapir-ts/server";
import { describe, expect, test, vi } from "vitest";
import * as z from "zod";
import { start } from "../support/server.js";

const named = (path) => endpoint.get(path).out(text());
const sayName = (_, { endpoint }) => ok(endpoint.definition.name);

describe("implement", () => {
  const api = {
    health: named("/health"),
    books: { list: named("/books"), get: named("/book").name("getBook") },
  };

  test("names each endpoint by its key path, also inside a piece that is already implemented", async () => {
    const books = implement(api.books, { list: sayName, get: handle(api.books.get, sayName) });
    await using server = await start(implement(api, { health: sayName, books }));
    const names = await Promise.all(["/health", "/books", "/book"].map((path) => server.get(path)));
    expect(names.map(({ text }) => text)).toEqual(["health", "books.list", "getBook"]);
  });

  test("takes an instance of a class as its handlers", async () => {
    class Handlers {
      state = "fine";
      health() {
        return ok(this.state);
      }
    }
    await using server = await start(implement({ health: api.health }, new Handlers()));
    expect((await server.get("/health")).text).toBe("fine");
  });

  test("two records may each have a key of one name", async () => {
    const pieces = ["/a", "/b"].map((path) => implement({ list: named(path) }, { list: () => ok(path) }));
    await using server = await start(pieces);
    expect((await server.get("/b")).text).toBe("/b");
  });

  test.each([
    [
      "a missing handler",
      () => implement(api, { health: sayName, books: { get: sayName } }),
      "MISSING_HANDLER",
      "books.list (GET /books)",
    ],
    ["a missing record", () => implement(api, { health: sayName }), "MISSING_HANDLER", "books.list"],
    [
      "a piece of other endpoints",
      () => implement({ a: api.health }, { a: handle(api.books.list, sayName) }),
      "MISSING_HANDLER",
      "a (GET /health)",
    ],
    [
      "an extra handler",
      () => implement(api.books, { list: sayName, get: sayName, put: sayName }),
      "EXTRA_HANDLER",
      '"put"',
    ],
    ["an API with no logic", () => toFastify(api), "MISSING_HANDLER", "handle() or implement()"],
    ["a schema in the record", () => implement({ Book: z.string() }, {}), "INVALID_API", '"Book"'],
    [
      "one route twice",
      () => toFastify([handle(api.health, sayName), handle(api.health, sayName)]),
      "DUPLICATE_ROUTE",
      "GET /health",
    ],
    ["a misspelt limit", () => toFastify([], { limits: { bodyLimit: 1 } }), "INVALID_OPTION", "bodyBytes"],
    [
      "what is no interceptor",
      () => toFastify([], { interceptors: [{}] }),
      "INVALID_OPTION",
      "interceptors[0]",
    ],
  ])("%s fails at start-up", (_, build, code, where) => {
    expect(build).toThrow(
      expect.objectContaining({ name: "TapirError", code, message: expect.stringContaining(where) }),
    );
  });
});

describe("results", () => {
  const Book = z.object({ title: z.string(), stock: z.int().default(0) });
  const put = endpoint
    .put("/book")
    .out(201, {
      book: json(Book),
      location: header(z.string()),
      note: header("x-note", z.string().optional()),
    })
    .out(200, json(Book))
    .out(204)
    .errorOut(404)
    .errorOut("4XX", text())
    .errorOut("default", json(z.int()));

  test.each([
    [
      ok({ book: { title: "Emma", cost: 1 }, location: "/book" }),
      { status: 201, headers: { location: "/book" }, text: '{"title":"Emma","stock":0}' },
    ],
    [ok(200, { title: "Emma", stock: 2 }), { status: 200, text: '{"title":"Emma","stock":2}' }],
    [ok(204, undefined), { status: 204, text: "" }],
    [fail(404), { status: 404, text: "" }],
    [fail(409, "taken"), { status: 409, text: "taken" }],
    [fail(503, 7), { status: 503, text: "7" }],
    [fail(302, 7), { status: 500 }],
  ])("%o is sent as the output that its status declares", async (result, response) => {
    await using server = await start(handle(put, () => result));
    expect(await server.send("PUT", "/book")).toMatchObject(response);
  });

  test("a thenable that is no promise is awaited", async () => {
    const promise = Promise.resolve(ok("late"));
    // oxlint-disable-next-line unicorn/no-thenable
    await using server = await start(handle(named("/"), () => ({ then: promise.then.bind(promise) })));
    expect((await server.get("/")).text).toBe("late");
  });

  test("an async refinement runs once on the way in and once on the way out", async () => {
    const check = vi.fn(async () => true);
    const Checked = z.object({ title: z.string().refine(check) });
    await using server = await start(
      handle(
        endpoint
          .post("/")
          .in({ book: json(Checked) })
          .out(json(Checked)),
        ({ book }) => ok(book),
      ),
    );
    expect((await server.post("/", { json: { title: "Emma" } })).body).toEqual({ title: "Emma" });
    expect(check).toHaveBeenCalledTimes(2);
  });
});

describe("recover", () => {
  class Missing extends Error {}
  const api = {
    declares: endpoint.get("/declares/{kind}").errorOut(404, text()),
    silent: endpoint.get("/silent/{kind}"),
  };
  const logic = async ({ kind }) => {
    throw kind === "missing" ? new Missing("no such book") : new Error("a bug");
  };
  const recover = (thrown) => (thrown instanceof Missing ? fail(404, thrown.message) : undefined);

  test.each([
    ["logic", { declares: logic, silent: logic }],
    ["a piece inside", { declares: handle(api.declares, logic), silent: logic }],
  ])("turns an exception of %s into a declared error, and leaves the rest a 500", async (_, handlers) => {
    await using server = await start(implement(api, handlers, { recover }));
    expect(await server.get("/declares/missing")).toMatchObject({ status: 404, text: "no such book" });
    expect((await server.get("/declares/other")).status).toBe(500);
    expect((await server.get("/silent/missing")).status).toBe(500);
    expect(server.logs.filter(({ err }) => err).map(({ err }) => err.message)).toEqual([
      "a bug",
      "no such book",
    ]);
  });

  test("the log says when it gives an error that the endpoint doesn't declare", async () => {
    await using server = await start(implement(api, { declares: logic, silent: logic }, { recover }));
    await server.get("/declares/missing");
    await server.get("/silent/missing");
    expect(server.logs.map(({ msg }) => msg).filter((line) => line?.startsWith("recover"))).toEqual([
      "recover gave a 404 that silent (GET /silent/{kind}) doesn't declare as an error, so it is not used. Declare it with .errorOut().",
    ]);
  });
});

test("the context has the request in plain terms", async () => {
  await using server = await start(
    handle(endpoint.get("/who").out(json(z.unknown())), (_, { request }) => ok(request)),
  );
  expect((await server.get("/who?a=1", { headers: { "X-A": "b" } })).body).toMatchObject({
    method: "GET",
    url: "/who?a=1",
    headers: { "x-a": "b" },
    protocol: "http",
    remoteAddress: "127.0.0.1",
  });
});
