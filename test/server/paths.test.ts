import { fastify } from "fastify";
import { endpoint, json, ok, stream } from "tapir-ts";
import { createClient } from "tapir-ts/client";
import { handle, toFastify } from "tapir-ts/server";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import * as z from "zod";
import { start, WAYS } from "../support/server.js";

const echo = (described) =>
  handle(described.out(json(z.unknown())), (input) =>
    ok({ path: described.definition.pathTemplate, ...input }),
  );

const endpoints = [
  endpoint.get("/"),
  endpoint.get("/books"),
  endpoint.get("/books/{id}", { id: z.int() }),
  endpoint.delete("/books/{id}"),
  endpoint.get("/books/new"),
  endpoint.get("/books/{id}/reviews"),
  endpoint.get("/names/{name}"),
  endpoint.get("/tree/{*rest}"),
  endpoint.post("/jobs/{id}:cancel"),
  endpoint.post("/jobs/{id}:retry"),
  endpoint.get("/files/{name}.json"),
  endpoint.get("/users/{user-id}"),
  endpoint.get("/v{version}/café:menu", { version: z.int() }),
].map(echo);

describe.each(WAYS)("under %s", (way) => {
  let server;
  beforeAll(async () => {
    server = await start(endpoints, { way });
  });
  afterAll(() => server.close());

  test.each([
    ["GET", "/", { path: "/" }],
    ["GET", "/books", { path: "/books" }],
    ["GET", "/books/", { path: "/books" }],
    ["GET", "/books/7/", { path: "/books/{id}", id: 7 }],
    ["GET", "/books/new", { path: "/books/new" }],
    ["DELETE", "/books/new", { path: "/books/{id}", id: "new" }],
    ["GET", "/names/a%2Fb", { path: "/names/{name}", name: "a/b" }],
    ["GET", "/names/100%25%2520", { path: "/names/{name}", name: "100%%20" }],
    ["GET", "/names/a%20b+c;d", { path: "/names/{name}", name: "a b+c;d" }],
    ["GET", "/names/%E6%9C%AC", { path: "/names/{name}", name: "本" }],
    ["GET", "/tree/a%2Fb/%25/%E6%9C%AC?x=/y", { path: "/tree/{*rest}", rest: ["a/b", "%", "本"] }],
    ["GET", "/tree/a/", { path: "/tree/{*rest}", rest: ["a"] }],
    ["GET", "/tree", { path: "/tree/{*rest}", rest: [] }],
    ["GET", "/tree/", { path: "/tree/{*rest}", rest: [] }],
    ["POST", "/jobs/a:b:cancel", { path: "/jobs/{id}:cancel", id: "a:b" }],
    ["POST", "/jobs/7:retry", { path: "/jobs/{id}:retry", id: "7" }],
    ["GET", "/files/a.b.json", { path: "/files/{name}.json", name: "a.b" }],
    ["GET", "/users/ada", { path: "/users/{user-id}", "user-id": "ada" }],
    ["GET", "/v2/caf%C3%A9:menu", { path: "/v{version}/café:menu", version: 2 }],
  ])("%s %s reaches its endpoint", async (method, path, body) => {
    const response = await server.send(method, path);
    expect([response.status, response.body]).toEqual([200, body]);
  });

  test.each(["/nowhere", "/books//reviews", "/names/", "/tree/a//b", "/files/.json", "/files/axjson"])(
    "%s is 404",
    async (path) => {
      expect(await server.get(path)).toMatchObject({
        status: 404,
        body: { type: "urn:tapir:refusal:not-found" },
      });
    },
  );

  test("the client's path parameters arrive as they were, under a baseUrl with or without a last slash", async () => {
    const name = "a/b %2F 本?#";
    const api = {
      named: endpoint.get("/names/{name}").out(json(z.unknown())),
      tree: endpoint.get("/tree/{*rest}").out(json(z.unknown())),
    };
    for (const baseUrl of [server.url, `${server.url}/`]) {
      const client = createClient(api, { baseUrl });
      expect(await client.named({ name })).toMatchObject({ value: { name } });
      expect(await client.tree({ rest: [name, "%"] })).toMatchObject({ value: { rest: [name, "%"] } });
    }
  });

  test("a path that has only other methods is 405 and lists them", async () => {
    expect(await server.post("/books/new")).toMatchObject({
      status: 405,
      headers: { allow: "GET, HEAD, DELETE" },
    });
  });

  test("a capture that doesn't fit is 400", async () => {
    expect(await server.get("/books/abc")).toMatchObject({
      status: 400,
      body: { errors: [{ in: "path", name: "id" }] },
    });
  });

  test("a broken escape is 400", async () => {
    expect((await server.get("/names/%zz")).status).toBe(400);
  });

  test("HEAD gives the headers of GET and no body", async () => {
    const [get, head] = [await server.get("/books"), await server.send("HEAD", "/books")];
    expect(head).toMatchObject({
      status: 200,
      text: "",
      headers: { "content-type": get.headers["content-type"], "content-length": "17" },
    });
  });

  test("HEAD closes a stream unread", async () => {
    const [pull, cancel] = [vi.fn(), vi.fn()];
    const source = new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
    await using own = await start(
      handle(endpoint.get("/log").out(stream()), () => ok(source)),
      { way },
    );
    expect(await own.send("HEAD", "/log")).toMatchObject({ status: 200, text: "" });
    await vi.waitFor(() => expect(cancel).toHaveBeenCalledOnce());
    expect(pull).not.toHaveBeenCalled();
  });
});

// Under toFastify, these two are up to the app's router.
describe.each(WAYS.filter((way) => way !== "toFastify"))("under %s", (way) => {
  test("a capture may have 2,000 characters", async () => {
    await using server = await start(endpoints, { way });
    expect((await server.get(`/names/${"t".repeat(2000)}`)).body.name).toBe("t".repeat(2000));
  });

  test("a broken escape gets a problem", async () => {
    await using server = await start(endpoints, { way });
    expect((await server.get("/names/%zz")).body).toMatchObject({
      type: "urn:tapir:refusal:invalid-input",
      errors: [{ in: "path" }],
    });
  });
});

test("under toFastify, a capture may have 2,000 characters with the option that the manual gives", async () => {
  await using app = fastify({ routerOptions: { maxParamLength: 4096 } }).register(toFastify(endpoints));
  expect((await app.inject(`/names/${"t".repeat(2000)}`)).json().name).toBe("t".repeat(2000));
});
