import { auth, bytes, endpoint, fail, form, header, json, ok, query } from "tapir-ts";
import { mcpEndpoint } from "tapir-ts/mcp";
import { guard, handle } from "tapir-ts/server";
import { expect, test } from "vitest";
import * as z from "zod";
import { start } from "../support/server.js";
import { bearing, connect, REVISIONS } from "./shop.js";

const it = endpoint.name("it");
const offer = (tools) => mcpEndpoint(tools, { name: "shop", version: "1", tools });
const echo = (described) => handle(described.out(json(z.unknown())), (input) => ok(input));

/** Through the official client, which holds the result to the tool's output schema. */
async function callOnce(tool, given = {}, transport = {}) {
  await using server = await start(offer(tool));
  await using agent = await connect(server.url, REVISIONS[0], transport);
  return await agent.call("it", given);
}

const Tag = z.object({ id: z.int() }).meta({ id: "Tag" });
const Disputed = z.object({
  format: z.url(),
  pattern: z.string().regex(/^a$/i),
  face: z.string().min(2),
  price: z.number().multipleOf(0.01),
});
const disputed = { format: "https://例え.jp/本", pattern: "A", face: "😀😀", price: 0.07 };

test.each([
  ["a named object", Tag, { id: 1 }, { id: 1 }],
  ["a union of objects", z.union([Tag, z.object({ a: z.int() })]), { a: 1 }, { a: 1 }],
  ["null for an object", Tag.nullable(), null, { result: null }],
  ["nothing for an object", Tag.optional(), undefined, {}],
  ["nothing for anything", z.unknown(), undefined, {}],
  ["what validators disagree on", Disputed, disputed, disputed],
] as any[])("a result of %s arrives", async (_, schema, value, structured) => {
  const tool = handle(it.get("/").out(json(schema)), () => ok(value));
  expect((await callOnce(tool)).structuredContent).toEqual(structured);
});

test.each([
  [200, { id: 1 }],
  [201, "made"],
  [202, { at: "/jobs/1" }],
] as any[])("the success %i of several arrives", async (status, value) => {
  const several = it.get("/").out(json(Tag)).out(201, json(z.string()));
  const tool = handle(several.out(202, { at: header("location", z.string()) }), () => ok(status, value));
  expect((await callOnce(tool)).structuredContent).toEqual({ result: value });
});

test("bytes of text are decoded by their charset", async () => {
  const body = bytes({ mediaType: "text/plain; charset=utf-16le" });
  const tool = handle(it.get("/").out(body), () => ok(Buffer.from("hi", "utf16le")));
  expect((await callOnce(tool)).content).toEqual([{ type: "text", text: "hi" }]);
});

const Piped = z.preprocess((text: string) => text.split("|"), z.array(z.int()));

test.each([
  ["a default", query(z.int().default(3)), undefined, 3],
  ["a transform", query(z.string().transform((text) => text.length)), "abc", 3],
  ["a preprocess of text, given the list that the tool names", query(Piped), [1, 2], [1, 2]],
  ["a preprocess of text, given text", query(Piped), "1|2", [1, 2]],
  [
    "a preprocess in a form",
    form(z.object({ ids: Piped, n: z.int() })),
    { ids: [1], n: 2 },
    { ids: [1], n: 2 },
  ],
] as any[])("an argument with %s is read", async (_, part, given, read) => {
  const { structuredContent } = await callOnce(echo(it.post("/").in({ a: part })), { a: given });
  expect(structuredContent).toEqual({ result: { a: read } });
});

test("an argument can't hold what its header couldn't", async () => {
  const result = await callOnce(echo(it.get("/").in({ a: header("x-a", z.string()) })), { a: "1\r\nb: 2" });
  expect([result.isError, result.content[0].text]).toEqual([true, expect.stringContaining("a line break")]);
});

test("a guard gets its base's path parameter from the arguments, and its key from the request", async () => {
  const org = it
    .prefix("/orgs/{org}", { org: z.int() })
    .securityIn({ key: auth.apiKey(header("x-key", z.string())) })
    .errorOut(403);
  const member = guard(org, (given) => (given.org === 1 && given.key === "k" ? ok("ada") : fail(403)));
  const tool = member.handle(org.get("/me").out(json(z.string())), (_, { principal }) => ok(principal));
  const keyed = { requestInit: { headers: { "x-key": "k" } } };
  expect((await callOnce(tool, { org: 1 }, keyed)).structuredContent).toEqual({ result: "ada" });
  expect((await callOnce(tool, { org: 2 }, keyed)).content[0].text).toContain("status 403");
});

const staff = endpoint.securityIn({ token: auth.bearer() }).errorOut(401);
const signedIn = guard(staff, ({ token }) => (token === "secret" ? ok("ada") : fail(401)));

test("protect() asks for a sign-in before the list of tools", async () => {
  await using server = await start(signedIn.protect(offer(echo(it.get("/")))));
  await expect(connect(server.url, REVISIONS[1])).rejects.toThrow(/401|unauth/i);
  await using agent = await connect(server.url, REVISIONS[1], bearing("secret"));
  expect(agent.tools.map(({ name }) => name)).toEqual(["it"]);
});

test("after a 401, the official client finds where to sign in from the resource's metadata", async () => {
  const document = (path, value) => handle(endpoint.get(path).out(json(z.unknown())), () => ok(value()));
  await using server = await start([
    signedIn.protect(offer(echo(it.get("/")))),
    document("/.well-known/oauth-protected-resource/mcp", () => ({
      resource: `${server.url}/mcp`,
      authorization_servers: [`${server.url}/issuer`],
    })),
    document("/.well-known/oauth-authorization-server/issuer", () => ({
      issuer: `${server.url}/issuer`,
      authorization_endpoint: `${server.url}/issuer/authorize`,
      token_endpoint: `${server.url}/issuer/token`,
      response_types_supported: ["code"],
      code_challenge_methods_supported: ["S256"],
    })),
  ]);
  const sentTo: URL[] = [];
  const authProvider = {
    redirectUrl: `${server.url}/back`,
    clientMetadata: { redirect_uris: [`${server.url}/back`] },
    clientInformation: () => ({ client_id: "agent" }),
    tokens: () => undefined,
    saveTokens() {},
    saveCodeVerifier() {},
    codeVerifier: () => "",
    redirectToAuthorization: (url) => void sentTo.push(url),
  };
  await expect(connect(server.url, REVISIONS[0], { authProvider })).rejects.toThrow(/unauthorized/i);
  expect(sentTo.map((url) => [url.pathname, url.searchParams.get("resource")])).toEqual([
    ["/issuer/authorize", `${server.url}/mcp`],
  ]);
});
