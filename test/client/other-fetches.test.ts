import { getEventListeners } from "node:events";
import nodeFetch from "node-fetch";
import { endpoint, file, json, ndjson, ok, setCookie, stream } from "tapir-ts";
import { createClient, fetchTransport, unwrap } from "tapir-ts/client";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as z from "zod";
import { all, clientOf, failureOf, plainServer, reply, TRANSPORTS } from "./transports.js";

const get = endpoint.get("/").out(json(z.int())).errorOut(404);
const lines = endpoint.get("/lines").out(ndjson(z.int()));
const NDJSON = { "content-type": "application/x-ndjson" };

describe("on node-fetch", () => {
  const transport = fetchTransport(nodeFetch);

  test("values, streams, files and cookies arrive", async () => {
    const api = {
      lines,
      upload: endpoint.post("/file").in({ data: file() }).out(json(z.string())),
      login: endpoint.post("/login").out({ a: setCookie("a", z.string()), b: setCookie("b", z.string()) }),
    };
    const expires = new Date("2099-01-01");
    const handlers = {
      lines: () => ok([1, 2, 3]),
      upload: async ({ data }) => ok(await data.text()),
      login: () => ok({ a: { value: "1", expires }, b: { value: "2" } }),
    };
    const client = await clientOf(api, handlers, { transport });
    expect(await all(unwrap(await client.lines()))).toEqual([1, 2, 3]);
    expect(unwrap(await client.upload({ data: new File(["é"], "a.txt") }))).toBe("é");
    expect(unwrap(await client.login())).toMatchObject({ a: { value: "1", expires }, b: { value: "2" } });
  });

  test("a body that is not read is given up, after a redirect too", async () => {
    const { baseUrl } = await plainServer((response, _, count) =>
      (count === 1 ? reply(302, "moved", { location: "/next" }) : reply(404, "{}"))(response),
    );
    expect(await createClient(get, { baseUrl, transport })()).toMatchObject({ ok: false, status: 404 });
  });

  test("leaving a stream's loop closes the connection", async () => {
    const closed = vi.fn();
    const { baseUrl } = await plainServer((response) =>
      response.on("close", closed).writeHead(200, NDJSON).write("1\n"),
    );
    for await (const _ of unwrap(await createClient(lines, { baseUrl, transport })())) break;
    await vi.waitFor(() => expect(closed).toHaveBeenCalled());
  });

  test("a stream that breaks off is no shorter stream", async () => {
    const { baseUrl } = await plainServer((response) =>
      response.writeHead(200, NDJSON).write("1\n", () => setTimeout(() => response.destroy(), 20)),
    );
    const items = unwrap(await createClient(lines, { baseUrl, transport })());
    expect(await failureOf(all(items))).toMatchObject({ kind: "network" });
  });

  test("a time-out is one", async () => {
    const { baseUrl } = await plainServer(() => {});
    expect((await failureOf(createClient(get, { baseUrl, transport, timeoutMs: 20 })())).kind).toBe(
      "timeout",
    );
  });

  test("a streamed upload is refused, and never sent as the name of its class", async () => {
    const { baseUrl, requests } = await plainServer(reply(204));
    const put = createClient(endpoint.put("/").in({ data: stream() }), { baseUrl, transport });
    await expect(put({ data: ["a"] })).rejects.toThrow("this fetch can't stream an upload");
    expect(requests).toEqual([]);
  });
});

test("a fetch whose responses have no body stream gives every item", async () => {
  const { baseUrl } = await plainServer(reply(200, "1\n2\n3\n", NDJSON));
  const transport = fetchTransport(async (url, init) => {
    const response = await fetch(url, init);
    return { status: response.status, headers: response.headers, arrayBuffer: () => response.arrayBuffer() };
  });
  expect(await all(unwrap(await createClient(lines, { baseUrl, transport })()))).toEqual([1, 2, 3]);
});

test.each(TRANSPORTS)(
  "calls on $name share one listener on a signal, and leave none",
  async ({ transport }) => {
    const { baseUrl } = await plainServer(reply(200, "1"));
    const call = createClient(get, { baseUrl, transport });
    const { signal } = new AbortController();
    const calls = Array.from({ length: 20 }, () => call({}, { signal }));
    expect(getEventListeners(signal, "abort")).toHaveLength(1);
    await Promise.all(calls);
    expect(getEventListeners(signal, "abort")).toEqual([]);
  },
);

describe("fetchOptions", () => {
  const baseUrl = "http://127.0.0.1:1";

  test("reach fetch, the call's over the client's", async () => {
    const spy = vi.spyOn(globalThis, "fetch").mockResolvedValue(Response.json(1));
    onTestFinished(() => spy.mockRestore());
    const call = createClient(get, { baseUrl, fetchOptions: { cache: "no-store", keepalive: true } });
    await call({}, { fetchOptions: { cache: "force-cache", next: { revalidate: 60 } } });
    expect(spy.mock.calls[0][1]).toMatchObject({
      method: "GET",
      cache: "force-cache",
      keepalive: true,
      next: { revalidate: 60 },
    });
  });

  test.each(["method", "headers", "body", "signal", "redirect"])("can't set %s", async (name) => {
    const [fetchOptions, message] = [{ [name]: "x" }, `fetchOptions can't set ${name}`];
    expect(() => createClient(get, { baseUrl, fetchOptions })).toThrow(message);
    await expect(createClient(get, { baseUrl })({}, { fetchOptions })).rejects.toThrow(message);
  });
});
