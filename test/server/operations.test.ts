import { once } from "node:events";
import { auth, endpoint, fail, header, json, ok, query, setCookie, text } from "tapir-ts";
import { toOpenApi } from "tapir-ts/openapi";
import { guard, handle, healthEndpoints, requestLog } from "tapir-ts/server";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as z from "zod";
import { start, WAYS } from "../support/server.js";
import { dial, eventually, gate, head } from "./wire.js";

const whoAmI = handle(endpoint.get("/books/{id}").out(text()), (_, { request, log }) => {
  log.info("found");
  return ok(request.id);
});

describe.each(WAYS)("under %s", (way) => {
  const linesOf = (server) => server.logs.filter(({ msg }) => msg === "Request ended");

  test("the request log has a line for each exchange, with the id that the logic and the response have", async () => {
    await using server = await start(whoAmI, { way, interceptors: [requestLog()] });
    const { body: id, headers } = await server.get("/books/7?key=secret", {
      headers: { "x-request-id": "mine" },
    });
    await server.get("/nowhere");
    await eventually(() => expect(linesOf(server)).toHaveLength(2));
    expect([id, headers["x-request-id"]]).toEqual([expect.stringMatching(/^req-/), id]);
    expect(server.logs.find(({ msg }) => msg === "found").reqId).toBe(id);
    expect(linesOf(server)).toMatchObject([
      {
        reqId: id,
        method: "GET",
        path: `${server.prefix}/books/7`,
        route: `${server.prefix}/books/{id}`,
        status: 200,
        outcome: "completed",
        durationMs: expect.any(Number),
      },
      { status: 404 },
    ]);
  });

  test.each([
    ["a-1_B.2", true],
    ["x".repeat(128), true],
    ["x".repeat(129), false],
    ["two words", false],
    ["é", false],
  ])("the id %s from the named header is taken: %s", async (given, taken) => {
    await using server = await start(whoAmI, { way, interceptors: [requestLog({ idHeader: "X-Trace" })] });
    const { body: id, headers } = await server.get("/books/7", { headers: { "x-trace": given } });
    expect([id === given, headers["x-request-id"]]).toEqual([taken, id]);
    expect(server.logs.find(({ msg }) => msg === "found").reqId).toBe(id);
  });

  test("health checks and ignored endpoints are left out of the request log", async () => {
    const interceptors = [requestLog({ ignoreEndpoints: [whoAmI] })];
    await using server = await start([whoAmI, healthEndpoints()], { way, interceptors });
    for (const path of ["/healthz", "/readyz", "/books/7"]) expect((await server.get(path)).status).toBe(200);
    await server.get("/last");
    await eventually(() => expect(linesOf(server)).toMatchObject([{ status: 404 }]));
  });

  test.each([
    ["throws", () => JSON.parse("a secret"), "a secret"],
    ["rejects", () => Promise.reject(new Error("a secret")), "a secret"],
    ["hangs", () => new Promise(() => {}), "No answer within 30 ms"],
  ])("a check that %s is not ready, and only the log says why", async (_, database, cause) => {
    await using server = await start(
      healthEndpoints({ checks: { cache: () => {}, database }, timeoutMs: 30 }),
      { way },
    );
    expect(await server.get("/readyz")).toMatchObject({ status: 503, text: "not ready\n" });
    expect((await server.get("/healthz")).status).toBe(200);
    expect(server.logs.filter(({ check }) => check)).toMatchObject([
      { check: "database", err: { message: expect.stringContaining(cause) } },
    ]);
  });

  describe("a header that a guard sets", () => {
    const staff = endpoint.securityIn({ token: auth.bearer() }).errorOut(403);
    const renewing = guard(staff, ({ token }, { setHeader }) => {
      setHeader("Set-Cookie", "session=new");
      setHeader("x-note", token === "split" ? "a\r\nb: c" : "guard");
      return token === "wrong" ? fail(403) : ok(token);
    });
    const parts = { note: header("x-note", z.string()), theme: setCookie("theme", z.string()) };
    const get = renewing.handle(
      staff
        .get("/")
        .in({ n: query(z.int()) })
        .out(parts),
      ({ n }) =>
        n > 0 ? ok({ note: "logic", theme: { value: "dark" } }) : Promise.reject(new Error("broken")),
    );

    test.each([
      ["right", "1", 200, "logic", ["session=new", "theme=dark"]],
      ["wrong", "1", 403, "guard", ["session=new"]],
      ["right", "x", 400, "guard", ["session=new"]],
      ["right", "0", 500, "guard", ["session=new"]],
      ["split", "1", 500, undefined, ["session=new"]],
    ])("with the token %s and n=%s is on the %i", async (token, n, status, note, cookies) => {
      await using server = await start(get, { way });
      const { headers, ...response } = await server.get(`/?n=${n}`, {
        headers: { authorization: `Bearer ${token}` },
      });
      const sent = headers["set-cookie"].map((line) => line.split(";")[0]);
      expect([response.status, headers["x-note"], sent]).toEqual([status, note, cookies]);
    });
  });

  test("a 401 or a 405 that onRefusal sends as a 404 has no header that gives it away", async () => {
    const base = endpoint.securityIn({ token: auth.bearer() });
    const secret = guard(base, () => ok(1)).handle(base.get("/secret"), () => ok());
    await using server = await start(secret, { way, onRefusal: () => ({ status: 404, body: "Not found" }) });
    for (const { status, headers } of [await server.get("/secret"), await server.post("/secret")])
      expect([status, headers["www-authenticate"], headers.allow]).toEqual([404, undefined, undefined]);
  });
});

test("the health checks are left out of the document", () => {
  const { paths } = toOpenApi([whoAmI, healthEndpoints()], { title: "Books", version: "1" });
  expect(Object.keys(paths ?? {})).toEqual(["/books/{id}"]);
});

test("serve's prefix goes before every endpoint but the health checks", async () => {
  await using server = await start([whoAmI, healthEndpoints()], { prefix: "/v1/" });
  const answers = await Promise.all(
    ["/v1/books/7", "/books/7", "/healthz", "/v1/healthz"].map((path) => server.get(path)),
  );
  expect(answers.map(({ status }) => status)).toEqual([200, 404, 200, 404]);
});

test.each(["api", "/a/{id}", "/:id", "/a//b", "/..", 7])(
  "the prefix %j is a start-up error",
  async (prefix) => {
    await expect(start(whoAmI, { prefix })).rejects.toThrow('The prefix must be a plain path such as "/api"');
  },
);

test("through shutdown.delayMs the server serves, is not ready, and keeps no connection", async () => {
  await using server = await start([whoAmI, healthEndpoints()], { shutdown: { delayMs: 1500 } });
  const closed = server.close();
  const answers = await Promise.all(["/readyz", "/healthz", "/books/7"].map((path) => server.get(path)));
  expect(answers.map(({ status, headers }) => `${status} ${headers.connection}`)).toEqual([
    "503 close",
    "200 close",
    "200 close",
  ]);
  await closed;
  await expect(server.get("/healthz")).rejects.toThrow("ECONNREFUSED");
});

test("eleven servers add one listener to a signal, and the last to close removes it", async () => {
  const warn = vi.spyOn(process, "emitWarning");
  onTestFinished(() => warn.mockRestore());
  const before = process.listenerCount("SIGTERM");
  const servers = await Promise.all(Array.from({ length: 11 }, () => start(whoAmI)));
  await servers.pop()!.close();
  expect(process.listenerCount("SIGTERM")).toBe(before + 1);
  await Promise.all(servers.map((server) => server.close()));
  expect([process.listenerCount("SIGTERM"), warn.mock.calls]).toEqual([before, []]);
});

describe("under serve, a request that expects 100 Continue", () => {
  const base = endpoint.securityIn({ token: auth.bearer() });
  const asking = (...more) =>
    head("POST / HTTP/1.1", "expect: 100-continue", "content-type: application/json", ...more);
  const adding = (check) =>
    guard(base, check).handle(
      base
        .post("/")
        .in({ n: json(z.int()) })
        .out(json(z.int())),
      ({ n }) => ok(n),
    );

  test.each([
    [401, ["content-length: 2"]],
    [413, ["content-length: 9999999", "authorization: Bearer a"]],
  ])("gets a %i in its place", async (status, lines) => {
    await using server = await start(adding(() => ok(1)));
    using peer = await dial(server.port, asking(...lines));
    await peer.receives("urn:tapir");
    expect(peer.statuses()).toEqual([status]);
  });

  test("gets it once the guard has passed", async () => {
    const [asked, passed] = [gate(), gate()];
    await using server = await start(adding(() => (asked.open(), passed.opened.then(() => ok(1)))));
    using peer = await dial(server.port, asking("content-length: 2", "authorization: Bearer a"));
    await asked.opened;
    expect(peer.text).toBe("");
    passed.open();
    await once(peer.socket, "data");
    peer.socket.write("42");
    await peer.receives("\r\n\r\n42");
    expect(peer.statuses()).toEqual([100, 200]);
  });
});
