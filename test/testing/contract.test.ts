import { once } from "node:events";
import { createServer } from "node:http";
import { bytes, endpoint, fail, header, json, ndjson, ok, query, webSocket } from "tapir-ts";
import { handle, implement } from "tapir-ts/server";
import { ContractError, checkContract, mockEndpoints } from "tapir-ts/testing";

import { describe, expect, test } from "vitest";
import * as z from "zod";
import { api as bookshop, staff } from "../../examples/bookshop/api.js";
import { everyPart } from "../openapi/every-part.js";
import { start } from "../support/server.js";

const Price = z.object({ cents: z.int().min(0) });
const api = {
  health: endpoint.get("/health"),
  price: endpoint
    .get("/price")
    .in({ count: query(z.int().min(0).max(1000)), note: query(z.string().optional()) })
    .out(json(Price))
    .errorOut(404),
};

async function plain(listener) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as any).port}`,
    async [Symbol.asyncDispose]() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}

/** `bug` answers for a count of 137 or more. */
const plainShop = (bug?) =>
  plain((request, response) => {
    const { pathname, searchParams } = new URL(request.url, "http://localhost");
    const count = Number(searchParams.get("count"));
    if (pathname === "/health") return response.writeHead(204).end();
    response.setHeader("content-type", "application/json");
    return bug && count >= 137 ? bug(response) : response.end(JSON.stringify({ cents: count * 5 }));
  });

/** Our server can't break the API that it is given, so it is given one that has drifted. */
function ourShop(bug?) {
  const price = endpoint
    .get("/price")
    .in({ count: query(z.int()) })
    .out(json(z.object({ cents: z.int() })))
    .errorOut(409);
  return start(
    implement(
      { ...api, price },
      { health: () => ok(), price: ({ count }) => (bug && count >= 137 ? bug() : ok({ cents: count * 5 })) },
    ),
  );
}

async function reportOf(described, { url }, options = {}): Promise<ContractError> {
  const outcome = await checkContract(described, { baseUrl: url, seed: 7, ...options }).catch(
    (error) => error,
  );
  expect(outcome).toBeInstanceOf(ContractError);
  return outcome;
}

describe("a right server passes", () => {
  test.each([
    ["ours", ourShop],
    ["node:http", plainShop],
  ])("%s", async (_, shop) => {
    await using server = await shop();
    expect(await checkContract(api, { baseUrl: server.url, seed: 7 })).toEqual({
      seed: 7,
      statuses: { health: { 204: 50 }, price: { 200: 50 } },
    });
  });

  test("with every kind of part", async () => {
    await using server = await start(mockEndpoints(everyPart));
    const security = { person: { jwt: "a" }, headerKey: "b", queryKey: "c" };
    const options = { baseUrl: server.url, security, seed: 7, runs: 25, streamMs: 50 };
    const { statuses } = await checkContract(everyPart, options);
    const expected = Object.entries(everyPart).map(([name, { definition }]) => [
      name,
      { [definition.successes[0]!.status]: 25 },
    ]);
    expect(statuses).toEqual(Object.fromEntries(expected));
  });

  test("with headers that are about the request itself", async () => {
    const about = {
      length: header("content-length", z.int()),
      coding: header("content-encoding", z.string()),
    };
    const upload = endpoint.put("/blob").in({ ...about, blob: bytes() });
    const read = endpoint.get("/blob").in({ length: header("content-length", z.int().optional()) });
    await using server = await start(mockEndpoints({ upload, read }));
    const options = { baseUrl: server.url, seed: 7, runs: 10 };
    const { statuses } = await checkContract({ upload, read }, options);
    expect(statuses).toEqual({ upload: { 204: 10 }, read: { 204: 10 } });
  });

  test.each(["bookshop", "chat", "csv-export", "files", "jwt", "live-events", "negotiation"])(
    "a mock of the example %s",
    async (name) => {
      const example = await import(`../../examples/${name}/api.ts`);
      await using server = await start(mockEndpoints(example.api));
      const options = { baseUrl: server.url, security: { token: "a" }, seed: 7, runs: 10, streamMs: 50 };
      const { statuses } = await checkContract(example.api, options);
      expect(Object.keys(statuses)).toEqual(Object.keys(example.api));
      expect(
        Object.values(statuses)
          .flatMap(Object.keys)
          .filter((status) => status >= "400"),
      ).toEqual([]);
    },
  );
});

describe("a planted bug is reported with the endpoint, the seed and the smallest input", () => {
  test.each([
    ["ours throws", () => ourShop(() => JSON.parse("{")), "server-error", 500],
    ["ours gives another status", () => ourShop(() => fail(409)), "undeclared-status", 409],
    ["ours gives a negative price", () => ourShop(() => ok({ cents: -1 })), "misfit", 200],
    ["node:http gives a 503", () => plainShop((out) => out.writeHead(503).end()), "server-error", 503],
    ["node:http gives a 418", () => plainShop((out) => out.writeHead(418).end()), "undeclared-status", 418],
    [
      "node:http redirects",
      () => plainShop((out) => out.writeHead(302, { location: "/price?count=1" }).end()),
      "undeclared-status",
      302,
    ],
    [
      "node:http gives a text for a number",
      () => plainShop((out) => out.end('{"cents":"1"}')),
      "misfit",
      200,
    ],
    ["node:http gives broken JSON", () => plainShop((out) => out.end("{")), "misfit", 200],
    ["node:http hangs up", () => plainShop((out) => out.destroy()), "no-answer", undefined],
  ])("%s", async (_, shop, kind, status) => {
    await using server = await shop();
    const { code, seed, breaches, message } = await reportOf(api, server);
    expect({ code, seed }).toEqual({ code: "CONTRACT_BROKEN", seed: 7 });
    expect(breaches).toMatchObject([{ endpoint: { definition: { name: "price" } }, kind, status }]);
    expect(breaches[0]!.input).toEqual({ count: 137 });
    expect(message).toMatch(/\{ seed: 7 \}.*price \(GET \/price\).*input: \{ count: 137 \}/s);
  });

  test("the report reads as sentences", async () => {
    await using server = await plainShop((out) => out.writeHead(500).end("out of\nstock"));
    expect((await reportOf(api, server)).message.split("\n")).toEqual([
      "The server broke its contract. To send the same inputs again, pass { seed: 7 }.",
      "",
      "price (GET /price) got a 500: out of stock",
      "  input: { count: 137 }",
    ]);
  });

  test.each([1, 2, 3, 4, 5])("a body shrinks to what matters, from seed %i", async (seed) => {
    const Line = z.object({ sku: z.string(), count: z.int().min(0) });
    const order = endpoint
      .post("/orders")
      .in({ order: json(z.object({ lines: z.array(Line), note: z.string().optional() })) });
    const logic = ({ order: { lines } }) => (lines.some(({ count }) => count > 20) ? JSON.parse("{") : ok());
    await using server = await start(handle(order, logic));
    const { breaches } = await reportOf(order, server, { seed });
    expect(breaches[0]!.input).toEqual({ order: { lines: [{ sku: "", count: 21 }] } });
  });

  test("a server that refuses a valid input", async () => {
    const stricter = endpoint.get("/price").in({ count: query(z.int().max(136)) });
    await using server = await start(handle(stricter.errorOut(404), () => fail(404)));
    expect((await reportOf(api.price, server)).breaches).toMatchObject([
      { kind: "refusal", status: 400, input: { count: 137 }, message: expect.stringContaining("count: ") },
    ]);
  });

  test("a later item of a stream", async () => {
    await using server = await plain((_, out) =>
      out.writeHead(200, { "content-type": "application/x-ndjson" }).end('{"cents":1}\n{"cents":-1}\n'),
    );
    const { breaches } = await reportOf(endpoint.get("/prices").out(ndjson(Price)), server);
    expect(breaches).toMatchObject([{ kind: "misfit", message: expect.stringContaining("/cents") }]);
  });

  test("a WebSocket's answer to a message", async () => {
    const talk = (server) => endpoint.get("/talk").out(webSocket({ client: z.int().min(0).max(9), server }));
    async function* echo(messages) {
      for await (const message of messages) yield message;
    }
    await using server = await start(handle(talk(z.int()), () => ok(echo)));
    const { breaches } = await reportOf(talk(z.int().max(4)), server, { streamMs: 200 });
    expect(breaches).toMatchObject([
      { kind: "misfit", messages: expect.arrayContaining([expect.any(Number)]) },
    ]);
  });

  test("each broken endpoint is reported, and one that never answers times out", async () => {
    await using server = await plain(({ url }, out) => url === "/b" && out.writeHead(500).end());
    const described = { a: endpoint.get("/a"), b: endpoint.get("/b").errorOut("5XX") };
    const { breaches } = await reportOf(described, server, { timeoutMs: 1000 });
    expect(breaches.map(({ kind }) => kind)).toEqual(["no-answer", "server-error"]);
  });

  test("a server that is gone ends the check at once", async () => {
    const server = await plainShop();
    await server[Symbol.asyncDispose]();
    expect((await reportOf(api, server)).breaches).toMatchObject([{ kind: "unreachable" }]);
  });
});

describe("options", () => {
  /** Every request that a check sends, and what it gives or throws. */
  async function recorded(described, options) {
    const requests: string[] = [];
    await using server = await plain(({ method, url }, out) => {
      requests.push(`${method} ${url}`);
      out.writeHead(429).end();
    });
    const given = { baseUrl: server.url, runs: 5, allowStatuses: [429], ...options };
    return { requests, outcome: await checkContract(described, given).catch((error) => error) };
  }

  test("the seed that was drawn gives the same inputs again, also with other endpoints skipped", async () => {
    const { requests, outcome } = await recorded(api, {});
    const again = (seed) => recorded(api, { seed, skip: [api.health] });
    expect(outcome.statuses).toEqual({ health: { 429: 5 }, price: { 429: 5 } });
    expect((await again(outcome.seed)).requests).toEqual(requests.slice(5));
    expect((await again(1)).requests).not.toEqual((await again(2)).requests);
  });

  test.each([
    ["an endpoint", [bookshop.add]],
    ["a record", [{ add: bookshop.add }]],
    ["a base", [staff]],
    ["a test", ({ definition }) => definition.method !== "GET"],
  ])("skip takes %s", async (_, skip) => {
    const { requests } = await recorded(bookshop, { skip });
    expect(requests.map((line) => line.split(" ")[0])).toEqual(Array(10).fill("GET"));
  });

  const code = query(z.string().refine((value) => value === "open sesame"));

  test.each([
    [bookshop, {}, "INVALID_OPTION", 'add (POST /books) needs the credential "token"'],
    [api, { skip: [bookshop.add] }, "INVALID_OPTION", "which is not in the API"],
    [api, { skip: ["price"] }, "INVALID_OPTION", "skip must list endpoints"],
    [api, { skip: [api] }, "INVALID_OPTION", "no endpoint left"],
    [api, { runs: 0 }, "INVALID_OPTION", "runs must be a whole number"],
    [api, { allowStatuses: 429 }, "INVALID_OPTION", "allowStatuses must be a list"],
    [api, { baseUrl: undefined }, "INVALID_OPTION", "baseUrl"],
    [
      { ...api, door: endpoint.get("/door").in({ code }) },
      {},
      "NO_EXAMPLE",
      'the query parameter "code" of door (GET /door). Give its schema a value that fits, with .meta({ examples',
    ],
  ])("a mistake is found before anything is sent: case %#", async (described, options, code, words) => {
    expect(await recorded(described, options)).toMatchObject({
      requests: [],
      outcome: { code, message: expect.stringContaining(words) },
    });
  });
});
