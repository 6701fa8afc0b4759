import { endpoint, ok } from "tapir-ts";
import { implement } from "tapir-ts/server";
import { describe, expect, test, vi } from "vitest";
import * as z from "zod";
import { start, WAYS } from "../support/server.js";

const api = { get: endpoint.get("/books/{id}", { id: z.int() }) };
const get = vi.fn(({ id }) => (id === 13 ? Promise.reject(new Error("unlucky")) : ok()));
const endpoints = implement(api, { get });

const stamp = (name) => ({
  name,
  async intercept(_, next) {
    const response = await next();
    response.headers["x-seen"] = `${response.headers["x-seen"] ?? ""}${name}:${response.status} `;
    return response;
  },
});

describe.each(WAYS)("under %s", (way) => {
  test.each([
    ["/books/1", 204],
    ["/books/x", 400],
    ["/nowhere", 404],
    ["/books/13", 500],
  ])("each interceptor sees the response to %s, the first one last", async (path, status) => {
    await using server = await start(endpoints, { way, interceptors: [stamp("outer"), stamp("inner")] });
    expect((await server.get(path)).headers["x-seen"]).toBe(`inner:${status} outer:${status}`);
  });

  test("an interceptor may answer without the logic", async () => {
    get.mockClear();
    const closed = {
      name: "closed",
      intercept: () => ({ status: 503, headers: { "retry-after": "60" }, body: "closed" }),
    };
    await using server = await start(endpoints, { way, interceptors: [closed] });
    expect(await server.get("/books/1")).toMatchObject({
      status: 503,
      headers: { "retry-after": "60" },
      text: "closed",
    });
    expect(get).not.toHaveBeenCalled();
  });

  test.each([
    ["throws", () => JSON.parse("{")],
    ["rejects", () => Promise.reject(new Error("broken"))],
    ["forgets to return", (_, next) => next().then(() => {})],
    ["splits a header", () => ({ status: 200, headers: { "x-a": "b\r\nx-c: d" } })],
  ])("one that %s gives a 500 to those outside it", async (_, intercept) => {
    await using server = await start(endpoints, {
      way,
      interceptors: [stamp("outer"), { name: "broken", intercept }],
    });
    expect(await server.get("/books/1")).toMatchObject({ status: 500, headers: { "x-seen": "outer:500" } });
  });

  test("the exchange's endpoint is the one that was prepared, with its name and the host's prefix", async () => {
    const [prepare, intercept] = [vi.fn(), vi.fn((_, next) => next())];
    await using server = await start(endpoints, {
      way,
      interceptors: [{ name: "watch", prepare, intercept }],
    });
    await server.get("/books/1");
    await server.get("/nowhere");
    const [[prepared]] = prepare.mock.calls;
    expect(prepared.show()).toBe(`get (GET ${server.prefix}/books/{id})`);
    expect(intercept.mock.calls[0][0].endpoint).toBe(prepared);
    expect(intercept.mock.calls[1][0].endpoint).toBeUndefined();
  });
});
