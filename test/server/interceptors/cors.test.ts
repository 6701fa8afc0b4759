import { cors } from "tapir-ts/server";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { start, WAYS } from "../../support/server.js";
import { endpoints, served } from "./shelf.js";

const APP = "https://app.example.com";
const from = (origin, headers = {}) => ({ headers: { origin, ...headers } });
const asking = (origin, method = "PUT") =>
  from(origin, {
    "access-control-request-method": method,
    "access-control-request-headers": "authorization,x-a",
  });
const corsOf = ({ headers }) =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => /^(access-control|vary)/.test(name)));

describe.each([...WAYS.map((way) => [way, true] as const), ["toFastify", false] as const])(
  "under %s (reject: %s)",
  (way, reject) => {
    let server;
    beforeAll(async () => {
      server = await start(endpoints, {
        way,
        ...(way === "toFastify" && { reject }),
        interceptors: [cors({ origins: [APP], credentials: true })],
      });
    });
    afterAll(() => server.close());

    test.each([
      ["/books", "GET, HEAD"],
      ["/books/", "GET, HEAD"],
      ["/books/1", "GET, HEAD, PUT"],
      ["/books/new", "GET, HEAD, PUT, DELETE"],
      ["/own", "OPTIONS"],
    ])("a preflight for %s needs no credentials, and is told %s", async (path, methods) => {
      const response = await server.send("OPTIONS", path, asking(APP));
      expect(response.status).toBe(204);
      expect(corsOf(response)).toEqual({
        "access-control-allow-origin": APP,
        "access-control-allow-credentials": "true",
        "access-control-allow-methods": methods,
        "access-control-allow-headers": "authorization,x-a",
        "access-control-max-age": "600",
        vary: "Access-Control-Request-Headers, Origin",
      });
    });

    test("a preflight from another origin is granted nothing", async () => {
      expect(corsOf(await server.send("OPTIONS", "/books", asking("https://other.example")))).toEqual({
        vary: "Access-Control-Request-Headers, Origin",
      });
    });

    test.each([
      ["/nowhere", asking(APP), 404],
      ["/own", from(APP), 200],
      ["/books", from(APP), 405],
    ])("OPTIONS %s that is no preflight of a path goes its usual way", async (path, request, status) => {
      expect((await server.send("OPTIONS", path, request)).status).toBe(status);
    });

    test.each([
      ["GET", "/books", 200, "x-total"],
      ["GET", "/cover", 200, "content-disposition"],
      ["GET", "/books/abc", 400, undefined],
      ["PUT", "/books/1", 401, "www-authenticate"],
      ["GET", "/broken", 500, undefined],
      ...(reject
        ? [
            ["GET", "/nowhere", 404, undefined],
            ["POST", "/books", 405, "allow"],
          ]
        : []),
    ])("%s %s gives %i with the headers, and exposes %s", async (method, path, status, exposed) => {
      const response = await server.send(method, path, from(APP));
      expect(response.status).toBe(status);
      expect(corsOf(response)).toEqual({
        "access-control-allow-origin": APP,
        "access-control-allow-credentials": "true",
        "access-control-expose-headers": exposed,
        vary: "Origin",
      });
    });

    test.each([{}, from("https://other.example"), from("null")])(
      "a request with %j gets only Vary, beside the endpoint's own",
      async (request) => {
        expect(corsOf(await server.get("/books/1", request))).toEqual({ vary: "Accept, Origin" });
      },
    );
  },
);

test.each([{}, from(APP)])(
  "with any origin, the response to %j is the same, so it has no Vary",
  async (request) => {
    await using server = await served({ origins: "*", exposeHeaders: ["X-Request-Id"] });
    expect(corsOf(await server.get("/books", request))).toEqual({
      "access-control-allow-origin": "*",
      "access-control-expose-headers": "x-total, x-request-id",
    });
  },
);

test("allowHeaders and maxAgeSeconds replace the defaults", async () => {
  await using server = await served({ origins: [APP], allowHeaders: ["Authorization"], maxAgeSeconds: 0 });
  expect(corsOf(await server.send("OPTIONS", "/books", asking(APP)))).toMatchObject({
    "access-control-allow-headers": "authorization",
    "access-control-max-age": "0",
    vary: "Origin",
  });
});

test.each([
  [[/https:\/\/\w+\.example\.com/g], APP, true],
  [[/https:\/\/\w+\.example\.com/], `${APP}.other.example`, false],
  [["capacitor://localhost"], "capacitor://localhost", true],
  [[APP], `${APP}:8443`, false],
  [async (origin) => origin === APP, APP, true],
  [async (origin) => origin === APP, "https://other.example", false],
])("the origins %s, asked twice about %s, say %s", async (origins, origin, allowed) => {
  await using server = await served({ origins });
  for (const _ of [1, 2])
    expect((await server.get("/books", from(origin))).headers["access-control-allow-origin"]).toBe(
      allowed ? origin : undefined,
    );
});

test.each([
  [{ origins: "*", credentials: true }, "can't allow any origin with credentials"],
  [{ origins: [APP, "*"], credentials: true }, "can't allow any origin with credentials"],
  [{ origins: [/.*/], credentials: true }, "can't allow any origin with credentials"],
  [{ origins: ["null"], credentials: true }, "can't allow any origin with credentials"],
  [{ origins: [`${APP}/`] }, `A browser sends it as "${APP}"`],
  [{ origins: ["https://App.example.com:443"] }, `A browser sends it as "${APP}"`],
  [{ origins: ["localhost:3000"] }, "Write one such as"],
  [{ origins: ["https://*.example.com"] }, "or a RegExp"],
  [{ origins: [undefined] }, "Write one such as"],
  [{ origins: APP }, "needs origins"],
  [{}, "needs origins"],
  [undefined, "takes a record of options"],
  [{ origins: "*", allowHeaders: ["a, b"] }, "list of header names"],
  [{ origins: "*", maxAgeSeconds: -1 }, "maxAgeSeconds"],
])("%o is a start-up error", (options, message) => {
  expect(() => cors(options as never)).toThrow(
    expect.objectContaining({ code: "INVALID_OPTION", message: expect.stringContaining(message) }),
  );
});
