import {
  dehydrate,
  hydrate,
  InfiniteQueryObserver,
  MutationObserver,
  QueryClient,
  QueryObserver,
  skipToken,
} from "@tanstack/query-core";
import superjson from "superjson";
import { endpoint, fail, int64, json, ok, query } from "tapir-ts";
import { ClientError, createClient } from "tapir-ts/client";
import { createQueries, DeclaredError } from "tapir-ts/query";
import { guard, implement } from "tapir-ts/server";
import { afterAll, describe, expect, test, vi } from "vitest";
import * as z from "zod";
import { failureOf, plainServer, reply } from "../client/transports.js";
import { start } from "../support/server.js";
import { api } from "./api.js";

const book = { id: 2n ** 63n, title: "Solaris", added: new Date(0) };
const [monday, tuesday] = [new Date("2026-03-02"), new Date("2026-03-03")];

const { get, list, add } = api.books;
const server = await start([
  implement(
    { get, list, ping: api.ping },
    {
      get: ({ id }) => (id === book.id ? ok(book) : fail(404, { message: "no such book" })),
      list: ({ cursor = 0 }) =>
        ok({ books: [{ ...book, id: BigInt(cursor) }], ...(cursor < 1 && { next: 1 }) }),
      ping: () => ok(),
    },
  ),
  guard(add, ({ token }) => (token === "secret" ? ok() : fail(401, { message: "who?" }))).handle(
    add,
    (input) => ok({ ...book, ...input.book }),
  ),
]);
afterAll(() => server.close());

const queriesAt = (baseUrl, options) => createQueries(api, createClient(api, { baseUrl, ...options }));
const queries = queriesAt(server.url, { security: { token: "secret" } });
const { books } = queries;

describe("a query", () => {
  test("gives the success's value, and null for none", async () => {
    const cache = new QueryClient();
    expect(await cache.fetchQuery(books.get.queryOptions({ id: book.id }))).toEqual(book);
    expect(await cache.fetchQuery(queries.ping.queryOptions())).toBe(null);
  });

  test("throws a declared error with its status and value", async () => {
    const error = await failureOf(new QueryClient().fetchQuery(books.get.queryOptions({ id: 1n })));
    expect(error).toBeInstanceOf(DeclaredError);
    expect(error).toMatchObject({ status: 404, error: { message: "no such book" } });
    expect(error.message).toBe("books.get (GET /books/{id}) gave the declared error 404");
  });

  test("that is cancelled aborts its request", async () => {
    const closed = vi.fn();
    const { baseUrl, requests } = await plainServer((response) => response.on("close", closed));
    const cache = new QueryClient();
    void cache.prefetchQuery(queriesAt(baseUrl).ping.queryOptions());
    await vi.waitUntil(() => requests.length);
    await cache.cancelQueries();
    await vi.waitFor(() => expect(closed).toHaveBeenCalled());
  });

  test("with skipToken doesn't run", () => {
    const observer = new QueryObserver(new QueryClient(), books.get.queryOptions(skipToken));
    const stop = observer.subscribe(() => {});
    expect(observer.getCurrentResult()).toMatchObject({ status: "pending", fetchStatus: "idle" });
    stop();
  });

  test("with an input that doesn't fit fails when it runs, and shares no entry", async () => {
    const options = books.list.queryOptions({ cursor: "1" });
    expect(options.queryKey).not.toEqual(books.list.queryOptions({ cursor: 1 }).queryKey);
    expect(await failureOf(new QueryClient().fetchQuery(options))).toMatchObject({ kind: "input" });
  });

  test("that is infinite gets page after page, in an entry of its own", async () => {
    const cache = new QueryClient();
    const observer = new InfiniteQueryObserver(
      cache,
      books.list.infiniteQueryOptions((cursor) => ({ cursor }), {
        initialPageParam: 0,
        getNextPageParam: ({ next }) => next,
        select: ({ pages }) => pages.flatMap((page) => page.books.map(({ id }) => id)),
      }),
    );
    await observer.fetchNextPage();
    expect(await observer.fetchNextPage()).toMatchObject({ data: [0n, 1n], hasNextPage: false });
    expect(cache.getQueryData(books.list.queryOptions({ cursor: 0 }).queryKey)).toBeUndefined();
    expect(cache.getQueryCache().findAll({ queryKey: books.list.key() })).toHaveLength(1);
  });

  test("that a server prefetched keeps its dates and bigints in the browser", async () => {
    const defaultOptions = {
      dehydrate: { serializeData: superjson.serialize },
      hydrate: { deserializeData: superjson.deserialize },
    };
    const [onServer, inBrowser] = [new QueryClient({ defaultOptions }), new QueryClient({ defaultOptions })];
    await onServer.prefetchQuery(books.get.queryOptions({ id: book.id }));
    hydrate(inBrowser, JSON.parse(JSON.stringify(dehydrate(onServer))));
    const unreachable = queriesAt("http://127.0.0.1:1").books.get;
    expect(await inBrowser.ensureQueryData(unreachable.queryOptions({ id: book.id }))).toEqual(book);
  });
});

describe("a mutation", () => {
  const mutate = (options) =>
    new MutationObserver(new QueryClient(), options).mutate({ book: { title: "Eden" } });

  test("gives the success's value, and takes options for its call", async () => {
    expect(await mutate(books.add.mutationOptions())).toEqual({ ...book, title: "Eden" });
    const asStranger = books.add.mutationOptions({ call: { security: { token: "other" } } });
    expect(await failureOf(mutate(asStranger))).toMatchObject({ status: 401, error: { message: "who?" } });
  });

  test("that is refused under a declared status doesn't pass for the declared error", async () => {
    const error = await failureOf(mutate(queriesAt(server.url).books.add.mutationOptions()));
    expect(error).toBeInstanceOf(ClientError);
    expect(error).toMatchObject({ kind: "refused", status: undefined, problem: { status: 401 } });
  });
});

describe("retries", () => {
  const declared404 = reply(404, '{"message":""}');
  const declared503 = reply(503, '{"until":"2026-01-01"}');

  test.each([
    ["a declared 4xx", declared404, { retry: 2 }, {}, 1],
    ["a declared 4xx under the query's own number", declared404, {}, { retry: 2 }, 1],
    ["a declared 4xx under the query's own function", declared404, {}, { retry: (n) => n < 1 }, 2],
    ["an undeclared 403", reply(403), { retry: 2 }, {}, 1],
    ["an undeclared 429", reply(429), { retry: 2 }, {}, 3],
    ["a declared 5xx", declared503, { retry: 2 }, {}, 3],
    ["a lost connection", (response) => response.destroy(), { retry: (n) => n < 1 }, {}, 2],
    ["a 500 where the QueryClient says false", reply(500), { retry: false }, {}, 1],
    ["a 500 under the query's own number", reply(500), { retry: false }, { retry: 1 }, 2],
    ["a 500 on a server, with no option", reply(500), {}, {}, 1],
  ])("%s", async (_, answer, defaults, own, count) => {
    const { baseUrl, requests } = await plainServer(answer);
    const usual = { retryDelay: 0, ...defaults };
    const cache = new QueryClient({ defaultOptions: { queries: usual, mutations: usual } });
    const { get } = queriesAt(baseUrl).books;
    await failureOf(cache.fetchQuery(get.queryOptions({ id: 1n }, own)));
    await failureOf(new MutationObserver(cache, get.mutationOptions(own)).mutate({ id: 1n }));
    expect(requests).toHaveLength(2 * count);
  });
});

describe("a key", () => {
  const keyOf = (factories, input) => factories.queryOptions(input).queryKey;

  test("is the wire form", () => {
    expect(keyOf(books.list, { since: monday, tags: new Set(["b", "a"]) })).toEqual([
      ["books", "list"],
      { type: "query", input: { since: "2026-03-02T00:00:00.000Z", tags: "a|b" } },
    ]);
  });

  test("is one for equal inputs", () => {
    expect(keyOf(books.list, { cursor: undefined, undeclared: 1 })).toStrictEqual(keyOf(books.list));
  });

  test("keeps every digit of an int64", () => {
    const find = endpoint.post("/").in({ filter: json(z.object({ id: int64() })) });
    const factories = createQueries(find, createClient(find, { baseUrl: server.url }));
    expect(JSON.stringify(keyOf(factories, { filter: { id: 9007199254740993n } }))).toContain(
      "9007199254740993",
    );
  });

  test("holds no credential", () => {
    const input = { session: "secret", proxy: "secret", token: "secret" };
    const { queryKey } = queries.me.queryOptions(input, { call: { security: { token: "secret" } } });
    expect(queryKey).toEqual([["me"], { type: "query", input: {} }]);
  });

  test("tells inputs apart under an async refinement", () => {
    const find = endpoint.get("/").in({ at: query(z.date().refine(async () => true)) });
    const factories = createQueries(find, createClient(find, { baseUrl: server.url }));
    expect(keyOf(factories, { at: monday })).not.toEqual(keyOf(factories, { at: tuesday }));
  });

  const ENTRIES = {
    one: keyOf(books.get, { id: 1n }),
    two: keyOf(books.get, { id: 2n }),
    monday: keyOf(books.list, { since: monday, cursor: 1 }),
    tuesday: keyOf(books.list, { since: tuesday, cursor: 1 }),
    foundMonday: keyOf(books.search, { filter: { since: monday, text: "a" } }),
    foundTuesday: keyOf(books.search, { filter: { since: tuesday, text: "a" } }),
    ping: keyOf(queries.ping),
    foreign: ["books"],
  };

  test.each([
    ["the API", queries.key(), ["one", "two", "monday", "tuesday", "foundMonday", "foundTuesday", "ping"]],
    ["a record", books.key(), ["one", "two", "monday", "tuesday", "foundMonday", "foundTuesday"]],
    ["an endpoint", books.get.key(), ["one", "two"]],
    ["a bigint", books.get.key({ id: 2n }), ["two"]],
    ["a date, as a part of the input", books.list.key({ since: monday }), ["monday"]],
    ["a part of a body", books.search.key({ filter: { since: tuesday } }), ["foundTuesday"]],
  ])("of %s invalidates just its queries", async (_, queryKey, expected) => {
    const cache = new QueryClient();
    for (const [name, key] of Object.entries(ENTRIES)) cache.setQueryData(key, name);
    await cache.invalidateQueries({ queryKey });
    const states = cache
      .getQueryCache()
      .getAll()
      .map(({ state }) => state);
    expect(states.filter(({ isInvalidated }) => isInvalidated).map(({ data }) => data)).toEqual(expected);
  });

  test("has the prefix, and works beside an endpoint that is named key", () => {
    const record = { key: endpoint.get("/key").out(json(z.string())) };
    const made = createQueries(record, createClient(record, { baseUrl: server.url }), { keyPrefix: "shop" });
    expect([made.key(), made.key.key()]).toEqual([[["shop"]], [["shop", "key"]]]);
  });
});

test.each([
  [() => queries.chat.queryOptions(), "chat (GET /chat): TanStack Query can't cache a stream or a WebSocket"],
  [() => queries.all.mutationOptions(), "can't cache a stream"],
  [
    () => books.cover.queryOptions({ image: new File([], "a") }),
    "a file or a stream can't be in a query's key",
  ],
  [() => createQueries(api, createClient(api.books, { baseUrl: server.url })), 'this one has no "books"'],
])("a mistake that the types missed is named: %#", (mistake, message) => {
  expect(mistake).toThrow(message);
});
