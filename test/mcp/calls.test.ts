import { Registry } from "prom-client";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { describe, expect, test } from "vitest";
import { eventually } from "../server/wire.js";
import { WAYS } from "../support/server.js";
import { bearing, connect, KINDRED, REVISIONS, shop } from "./shop.js";

const textOf = ({ content }) => content[0].text;

describe.each(REVISIONS)("in revision %s", (revision) => {
  test.each(WAYS)(
    "under %s, a call passes the guard and the middleware, and is counted under its own template",
    async (way) => {
      const registry = new Registry();
      await using server = await shop({ way, interceptors: [prometheusMetrics({ registry }).interceptor()] });
      await using agent = await connect(server.url, revision, bearing("secret"));
      expect(agent.client.getNegotiatedProtocolVersion()).toBe(revision);
      expect((await agent.call("books_add", { book: KINDRED })).structuredContent).toEqual(KINDRED);
      expect(server.notes).toEqual(["ada tx 2026 POST"]);
      await server.post("/books", { json: KINDRED, headers: { authorization: "Bearer secret" } });
      const series = `tapir_request_total{path="${server.prefix}/books",method="POST",status="2xx"} 2`;
      await eventually(async () => expect(await registry.metrics()).toContain(series));
    },
  );

  test("each kind of result arrives", async () => {
    await using server = await shop();
    await using agent = await connect(server.url, revision, bearing("secret"));
    const structured = async (name, given?) => (await agent.call(name, given)).structuredContent;
    expect(await structured("books_list")).toEqual({ books: [KINDRED], total: 0 });
    expect(await structured("books_list", { limit: 0, tag: ["a", "b"] })).toEqual({ books: [], total: 2 });
    expect(await structured("count")).toEqual({ result: [1, 2, 3] });
    expect(await structured("csv")).toEqual({ result: "a,b\n" });
    expect((await agent.call("cover")).content).toEqual([
      { type: "image", mimeType: "image/png", data: "AQID" },
    ]);
    expect(textOf(await agent.call("books_remove", { id: 1 }))).toBe("Done.");
  });

  test("an error tells the model what to mend, and an exception tells it nothing", async () => {
    await using server = await shop({ mcp: { resultBytes: 1000 } });
    await using agent = await connect(server.url, revision, bearing("secret"));
    for (const [name, given, told] of [
      ["books_get", { id: 2 }, 'status 404.\n{"message":"no such book"}'],
      ["books_get", {}, '"pointer":"/id"'],
      ["books_add", { book: { ...KINDRED, title: "" } }, '"pointer":"/book/title"'],
      ["books_add", { book: { ...KINDRED, title: "x".repeat(200) } }, "over the limit of 200 bytes"],
      ["books_list", { limt: 1 }, 'no argument "limt". Its arguments are limit, tag.'],
      ["books_list", { limit: 100 }, "its result is over the limit of 1000 bytes"],
      ["late", {}, "deadline of 20 ms"],
      ["throws", {}, "status 500."],
    ] as const) {
      const result = await agent.call(name, given);
      expect([result.isError, textOf(result)]).toEqual([true, expect.stringContaining(told)]);
      expect(JSON.stringify(result)).not.toContain("a secret");
    }
    await expect(agent.call("unlisted")).rejects.toThrow("No tool has this name");
  });

  test("a missing or expired credential is the 401 by which a client signs in, and a 403 is a tool error", async () => {
    await using server = await shop();
    const [tokens, challenges] = [[undefined, "expired", "secret"], [] as unknown[]];
    const authProvider = {
      token: async () => tokens[0],
      onUnauthorized: async ({ response }) =>
        void challenges.push([tokens.shift(), response.headers.get("www-authenticate")]),
    };
    await using agent = await connect(server.url, revision, { authProvider });
    await agent.call("books_remove", { id: 1 }).catch(() => {});
    expect(textOf(await agent.call("books_remove", { id: 1 }))).toBe("Done.");
    expect(challenges).toEqual([
      [undefined, "Bearer"],
      ["expired", "Bearer"],
    ]);
    await using guest = await connect(server.url, revision, bearing("guest"));
    expect(textOf(await guest.call("books_remove", { id: 1 }))).toContain('403.\n"Staff only"');
  });

  test("a cancelled call aborts its logic's signal, and no other client's", async () => {
    await using server = await shop();
    await using agent = await connect(server.url, revision);
    await using other = await connect(server.url, revision);
    const controller = new AbortController();
    const calls = [agent.call("waits", {}, { signal: controller.signal }), other.call("waits")];
    for (const call of calls) call.catch(() => {});
    await eventually(() => expect(server.notes).toEqual(["waiting", "waiting"]));
    controller.abort();
    await eventually(() => expect(server.notes).toContain("aborted"));
    await other.call("count");
    expect(server.notes).toEqual(["waiting", "waiting", "aborted"]);
  });

  test("any replica answers any request", async () => {
    await using one = await shop();
    await using two = await shop();
    let turn = 0;
    const alternating = (_url, init) => fetch(`${[one, two][turn++ % 2]!.url}/mcp`, init);
    await using agent = await connect(one.url, revision, { fetch: alternating });
    for (const _ of [one, two])
      expect((await agent.call("books_get", { id: 1 })).structuredContent).toEqual(KINDRED);
  });
});

test("a tool that isn't served over HTTP is labelled under the prefix all the same", async () => {
  const registry = new Registry();
  const interceptors = [prometheusMetrics({ registry }).interceptor()];
  await using server = await shop({ public: false, prefix: "/v1", interceptors });
  await using agent = await connect(`${server.url}/v1`, REVISIONS[1]);
  await agent.call("books_get", { id: 1 });
  expect(await registry.metrics()).toContain(
    'tapir_request_total{path="/v1/books/{id}",method="GET",status="2xx"} 1',
  );
  expect((await server.get("/v1/books/1")).status).toBe(404);
});

test("the server's deadline is a tool error too", async () => {
  await using server = await shop({ limits: { deadlineMs: 30 } });
  await using agent = await connect(server.url, REVISIONS[1]);
  expect(textOf(await agent.call("waits"))).toContain("deadline of 30 ms");
});

const post = (server, body, headers = {}) =>
  server.post("/mcp", {
    body,
    headers: {
      "content-type": "application/json",
      accept: "application/json, text/event-stream",
      ...headers,
    },
  });

test("an int64 keeps its digits both ways", async () => {
  await using server = await shop();
  const params = '{"name":"next","arguments":{"id":9007199254740993}}';
  const { text } = await post(server, `{"jsonrpc":"2.0","id":1,"method":"tools/call","params":${params}}`);
  expect(text).toContain('"text":"9007199254740994"');
  const odd = await post(
    server,
    `{"jsonrpc":"2.0","id":1,"method":"tools/call","params":${params.replace("93", "94")}}`,
  );
  expect(odd.text).toContain('"text":"9007199254740995"');
});

test.each([
  [{}, {}, 200],
  [{}, { host: "localhost:8080", origin: "http://localhost:8080" }, 200],
  [{}, { origin: "https://other.example" }, 403],
  [{}, { origin: "null" }, 403],
  [{ origins: ["https://other.example"] }, { origin: "https://other.example" }, 200],
  [{}, { host: "rebound.example" }, 403],
  [{}, { host: "rebound.example", origin: "http://rebound.example", "x-forwarded-for": "10.0.0.1" }, 403],
  [{}, { host: "api.example", origin: "https://api.example", "x-forwarded-for": "10.0.0.1" }, 200],
  [{ hosts: ["api.example"] }, { host: "API.example:443" }, 200],
  [{ hosts: ["api.example"] }, { host: "other.example", "x-forwarded-for": "10.0.0.1" }, 403],
])("with %j, a request with %j gets %i", async (mcp, headers, status) => {
  await using server = await shop({ mcp });
  expect((await post(server, '{"jsonrpc":"2.0","id":1,"method":"tools/list"}', headers)).status).toBe(status);
});

test.each(["[]", "null", "7", '{"method":"notifications/cancelled","params":null}', "{"])(
  "the message %s gets 400",
  async (body) => {
    await using server = await shop();
    expect((await post(server, body)).status).toBe(400);
  },
);
