import { once } from "node:events";
import { connect } from "node:net";
import { auth, endpoint, fail, header, json, ok, query } from "tapir-ts";
import { guard } from "tapir-ts/server";
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import * as z from "zod";
import { start, WAYS } from "../support/server.js";

const Message = z.object({ message: z.string() });
const Book = z.object({ title: z.string(), tags: z.array(z.string()).optional() });
const secured = endpoint
  .securityIn({ token: auth.bearer() })
  .errorOut(401, json(Message))
  .errorOut(403, json(Message));

const api = {
  add: secured
    .post("/shelves/{shelf}", { shelf: z.int() })
    .in({
      copies: query("n", z.int().default(1)),
      pin: header("X-Pin", z.int().optional()),
      book: json(Book),
    })
    .out(json(Book))
    .limits({ bodyBytes: 1000 }),
  broken: endpoint.get("/broken/{how}").out(json(Book)),
};

const BROKEN = {
  throws: () => {
    throw new Error("the password is swordfish");
  },
  rejects: () => Promise.reject(new Error("the password is swordfish")),
  "throws-text": () => Promise.reject("swordfish"),
  misfit: () => ok({ title: 7 }),
  status: () => fail(418),
  success: () => ok(201, { title: "Emma" }),
  nothing: () => undefined,
  bare: () => ({ title: "Emma" }),
};

const add = vi.fn(({ book }) => ok(book));
const endpoints = guard(secured, ({ token }) => {
  if (token === "guest") return fail(403, { message: "staff only" });
  return token === "good" ? ok("ada") : fail(401, { message: "unknown token" });
}).implement(api, { add, broken: ({ how }) => BROKEN[how]() });

const signedIn = { authorization: "Bearer good" };
const bookOfSize = (size) => JSON.stringify({ title: "x".repeat(size - 12) });

describe.each(WAYS)("under %s", (way) => {
  let server;
  beforeAll(async () => {
    server = await start(endpoints, { way });
  });
  afterAll(() => server.close());
  beforeEach(() => {
    add.mockClear();
    server.logs.length = 0;
  });

  const post = (headers, body = '{"title":"Emma"}', path = "/shelves/1") =>
    server.post(path, { headers: { "content-type": "application/json", ...headers }, body });

  test.each([
    ["no credential", {}, 401, "unauthenticated", "Bearer"],
    ["another scheme", { authorization: "Basic YTpi" }, 401, "unauthenticated", "Bearer"],
    ["a scheme with no token", { authorization: "Bearer" }, 401, "unauthenticated", "Bearer"],
    [
      "another media type",
      { ...signedIn, "content-type": "text/csv" },
      415,
      "unsupported-media-type",
      "application/json",
    ],
    [
      "a malformed media type",
      { ...signedIn, "content-type": "json" },
      415,
      "unsupported-media-type",
      "application/json",
    ],
    [
      "an unknown charset",
      { ...signedIn, "content-type": "application/json; charset=klingon" },
      415,
      "unsupported-media-type",
      "UTF-8",
    ],
    [
      "an unknown coding",
      { ...signedIn, "content-encoding": "lzma" },
      415,
      "unsupported-media-type",
      "gzip, deflate, br",
    ],
    [
      "an Accept that excludes the success",
      { ...signedIn, accept: "text/html" },
      406,
      "not-acceptable",
      "application/json",
    ],
    ["a header that doesn't fit", { ...signedIn, "x-pin": "a" }, 400, "invalid-input", "X-Pin"],
  ])("%s is refused with a problem, and the logic doesn't run", async (_, headers, status, code, wanted) => {
    const response = await post(headers);
    expect(response.status).toBe(status);
    expect(response.headers["content-type"]).toMatch(/^application\/problem\+json/);
    expect(response.body).toMatchObject({
      type: `urn:tapir:refusal:${code}`,
      title: expect.any(String),
      status,
      detail: expect.stringContaining(wanted),
    });
    expect(add).not.toHaveBeenCalled();
  });

  test.each(["text/csv", "json"])(
    "a missing credential is 401 whatever else is wrong, with the type %s",
    async (type) => {
      const response = await post({ "content-type": type, accept: "text/html" }, "{", "/shelves/x?n=y");
      expect(response).toMatchObject({ status: 401, headers: { "www-authenticate": "Bearer" } });
    },
  );

  test("a guard's 401 has its declared body and a challenge", async () => {
    expect(await post({ authorization: "bEARER bad" })).toMatchObject({
      status: 401,
      headers: { "www-authenticate": "Bearer" },
      body: { message: "unknown token" },
    });
  });

  test("a guard's 403 stays a 403, with no challenge", async () => {
    const { status, headers, body } = await post({ authorization: "Bearer guest" });
    expect([status, headers["www-authenticate"], body]).toEqual([403, undefined, { message: "staff only" }]);
  });

  test.each([
    ["", 401],
    ["Authorization: Bearer guest\r\n", 403],
  ])("with %j, the %i comes before any of the body is sent", async (credential, status) => {
    const socket = connect(server.port, "127.0.0.1");
    socket.write(
      `POST ${server.prefix}/shelves/1 HTTP/1.1\r\nHost: a\r\n${credential}Content-Type: application/json\r\nContent-Length: 500\r\n\r\n`,
    );
    const [answer] = await once(socket, "data");
    socket.destroy();
    expect(String(answer)).toMatch(`HTTP/1.1 ${status}`);
  });

  test("all bad parameters are listed at once, by their names on the wire and without their values", async () => {
    const response = await post({ ...signedIn, "x-pin": "hunter2" }, "{}", "/shelves/hunter2?n=hunter2");
    expect(response.body.errors).toEqual([
      { in: "path", name: "shelf", message: "Expected a decimal number" },
      { in: "query", name: "n", message: "Expected a decimal number" },
      { in: "header", name: "X-Pin", message: "Expected a decimal number" },
    ]);
    expect(response.text).not.toContain("hunter2");
  });

  test("a body's errors have pointers, and stop at 20", async () => {
    const { body } = await post(signedIn, JSON.stringify({ title: "Emma", tags: Array(50).fill(1) }));
    expect(body.errors.map((error) => [error.in, error.pointer])).toEqual(
      Array.from({ length: 20 }, (_, index) => ["body", `/tags/${index}`]),
    );
  });

  test("broken JSON isn't quoted back", async () => {
    const response = await post(signedIn, "{hunter2}");
    expect(response).toMatchObject({ status: 400, body: { errors: [{ in: "body", pointer: "" }] } });
    expect(response.text).not.toContain("hunter2");
  });

  test.each([
    ["by Content-Length", {}],
    ["while chunked", { "transfer-encoding": "chunked" }],
  ])("a body passes at the limit and is 413 past it, %s", async (_, framing) => {
    expect((await post({ ...signedIn, ...framing }, bookOfSize(1000))).status).toBe(200);
    expect(await post({ ...signedIn, ...framing }, bookOfSize(1001))).toMatchObject({
      status: 413,
      body: { type: "urn:tapir:refusal:too-large" },
    });
  });

  test.each([
    ["throws", "swordfish"],
    ["rejects", "swordfish"],
    ["throws-text", "no Error"],
    ["misfit", "gave a 200 that doesn't fit: body /title"],
    ["status", "gave the status 418"],
    ["success", "gave the status 201"],
    ["nothing", "gave no result"],
    ["bare", "gave no result"],
  ])(
    "logic that is broken (%s) gives a 500 with no detail, and one log line with the cause",
    async (how, cause) => {
      const response = await server.get(`/broken/${how}`);
      expect([response.status, response.body]).toEqual([
        500,
        { type: "urn:tapir:refusal:internal-error", title: "Internal Server Error", status: 500 },
      ]);
      expect(server.logs.filter(({ level }) => level >= 40)).toMatchObject([
        {
          endpoint: "broken",
          reqId: expect.any(String),
          err: { message: expect.stringContaining(cause), stack: expect.stringContaining("at ") },
        },
      ]);
    },
  );

  test("onRefusal gives refusals another format, and keeps the headers that their status needs", async () => {
    const onRefusal = ({ status, title }) =>
      status === 404 ? undefined : { status: status === 400 ? 422 : status, body: { error: title } };
    await using own = await start(endpoints, { way, onRefusal });
    expect(await own.get("/shelves/1")).toMatchObject({
      status: 405,
      headers: { allow: "POST" },
      text: '{"error":"Method Not Allowed"}',
    });
    expect(await own.post("/shelves/x", { headers: signedIn })).toMatchObject({
      status: 422,
      body: { error: "Bad Request" },
    });
    expect((await own.get("/nowhere")).body.type).toBe("urn:tapir:refusal:not-found");
  });

  test("an onRefusal that throws is logged, and the usual problem is sent", async () => {
    await using own = await start(endpoints, { way, onRefusal: BROKEN.throws });
    expect(await own.get("/nowhere")).toMatchObject({ status: 404, body: { title: "Not Found" } });
    expect(own.logs.filter(({ level }) => level >= 40)).toMatchObject([
      { msg: expect.stringContaining("onRefusal") },
    ]);
  });
});
