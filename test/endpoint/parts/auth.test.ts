import { auth, cookie, endpoint, header, ok, query } from "tapir-ts";
import { guard } from "tapir-ts/server";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { WAYS } from "../../support/server.js";
import { served } from "../served.js";

const flows = { clientCredentials: { tokenUrl: "/token", scopes: { read: "Read" } } };
const authorization = (text) => ({ headers: { authorization: text } });
const base64 = (text, encoding?) => Buffer.from(text, encoding).toString("base64");

// A credential, its value, a request that carries it, and the challenge for one that doesn't.
const SCHEMES = [
  [
    "bearer",
    auth.bearer({ realm: 'the "shop"' }),
    "t",
    authorization("bEARER  t"),
    'Bearer realm="the \\"shop\\""',
  ],
  [
    "basic",
    auth.basic(),
    { username: "zoë", password: "a:b" },
    authorization(`Basic ${base64("zoë:a:b")}`),
    'Basic realm="api", charset="UTF-8"',
  ],
  ["a scheme of the user's own", auth.scheme("Token"), "a b", authorization("token a b"), "Token"],
  ["OAuth 2", auth.oauth2({ flows }), "t", authorization("Bearer t"), "Bearer"],
  [
    "OpenID Connect",
    auth.openIdConnect("/.well-known/openid-configuration"),
    "t",
    authorization("Bearer t"),
    "Bearer",
  ],
  [
    "a key in a header",
    auth.apiKey(header("X-Key", z.string())),
    "k",
    { headers: { "x-key": "k" } },
    'ApiKey in="header", name="X-Key"',
  ],
  ["a key in a query", auth.apiKey(query(z.int())), 7, { query: "?key=7" }, 'ApiKey in="query", name="key"'],
  [
    "a key in a cookie",
    auth.apiKey(cookie("sid", z.string())),
    "a b",
    { headers: { cookie: "sid=a%20b" } },
    'ApiKey in="cookie", name="sid"',
  ],
] as const;

describe.each(WAYS)("under %s", (way) => {
  /** `seen` gathers what the guard got. */
  async function secured(security) {
    const seen: unknown[] = [];
    const base = endpoint.securityIn(security);
    const check = guard(base, (input, context) => ok(seen.push(input) && context.endpoint.definition.scopes));
    const server = await served(
      base.get("/it").scopes("read"),
      (_, { principal }) => (expect(principal).toEqual(["read"]), ok()),
      { way, guard: check },
    );
    return { ...server, seen, callWith: (given) => server.call({}, { security: given }) };
  }

  describe.each(SCHEMES)("%s", (_, credential, key, request: any, challenge) => {
    test("reaches the guard, and not the logic", async () => {
      await using server = await secured({ key: credential });
      await server.callWith({ key });
      await server.get(`/it${request.query ?? ""}`, request);
      expect([server.seen, server.inputs]).toEqual([
        [{ key }, { key }],
        [{}, {}],
      ]);
    });

    test("is asked for by a 401", async () => {
      await using server = await secured({ key: credential });
      for (const init of [{}, authorization("Other t")])
        expect(await server.get("/it", init)).toMatchObject({
          status: 401,
          headers: { "www-authenticate": challenge },
        });
      expect(server.seen).toEqual([]);
    });

    test("may be left out if it is optional", async () => {
      await using server = await secured({ key: credential.optional() });
      await server.callWith({});
      await server.callWith({ key });
      expect(server.seen).toEqual([{ key: undefined }, { key }]);
    });
  });

  test.each([
    ["Bearer", auth.bearer()],
    ["Bearert", auth.bearer()],
    ["Basic !!!", auth.basic()],
    [`Basic ${base64("secret")}`, auth.basic()],
    [`Basic ${base64("zoë:secret", "latin1")}`, auth.basic().optional()],
  ])("Authorization: %s gets a 401 that doesn't repeat it", async (text, credential) => {
    await using server = await secured({ key: credential });
    expect(await server.get("/it", authorization(text))).toMatchObject({
      status: 401,
      text: expect.not.stringContaining("secret"),
    });
  });

  test("a blank key is a missing one", async () => {
    await using server = await secured({ key: auth.apiKey(header("x-key", z.string())) });
    expect((await server.get("/it", { headers: { "x-key": "" } })).status).toBe(401);
  });

  test("several credentials are all required", async () => {
    await using server = await secured({ token: auth.bearer(), key: auth.apiKey(query(z.string())) });
    expect((await server.get("/it", authorization("Bearer t"))).status).toBe(401);
    expect((await server.get("/it?key=k")).status).toBe(401);
    await server.callWith({ token: "t", key: "k" });
    expect(server.seen).toEqual([{ token: "t", key: "k" }]);
  });

  test("anyOf gives the first that the request has, and names all in its challenge", async () => {
    await using server = await secured({
      who: auth.anyOf({ token: auth.bearer(), key: auth.apiKey(query(z.string())) }),
    });
    await server.callWith({ who: { key: "k" } });
    await server.get("/it?key=k", authorization("Bearer t"));
    expect(server.seen).toEqual([{ who: { key: "k" } }, { who: { token: "t" } }]);
    expect((await server.get("/it")).headers["www-authenticate"]).toBe(
      'Bearer, ApiKey in="query", name="key"',
    );
  });

  test.each([
    [auth.bearer(), "t\r\nx: y"],
    [auth.basic(), { username: "a:b", password: "" }],
  ])("the client refuses a credential that would arrive as another: %#", async (credential, key) => {
    await using server = await secured({ key: credential });
    await expect(server.callWith({ key })).rejects.toMatchObject({ kind: "input" });
  });
});
