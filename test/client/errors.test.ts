import { getEventListeners } from "node:events";
import { inspect } from "node:util";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { auth, endpoint, header, json, ok, query } from "tapir-ts";
import { ClientError, createClient, unwrap } from "tapir-ts/client";
import { guard } from "tapir-ts/server";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { clientOf, failureOf, plainServer, reply, TRANSPORTS } from "./transports.js";

const api = { get: endpoint.get("/").out(json(z.object({ id: z.int() }))) };
const silence = () => {};
const halfABody = (response, then) =>
  response.writeHead(200, { "content-type": "application/json" }).write('{"id":', then);
const stall = (response) => halfABody(response);

describe.each(TRANSPORTS)("on $name", ({ transport }) => {
  const get = async (answer, options) => {
    const { baseUrl } = await plainServer(answer);
    return createClient(api, { baseUrl, transport }).get({}, options);
  };

  test.each([
    ["an empty capture", { name: "" }, {}, /path name/],
    ["a capture of a dot", { name: "." }, {}, /path name/],
    ["a capture of two dots", { name: ".." }, {}, /path name/],
    ["a missing capture", { name: undefined }, {}, /path name/],
    ["an empty list that would be read as the default", { tags: [] }, {}, /query tags/],
    ["a line break in a header", { note: "secret\r\nx: y" }, {}, /header note/],
    ["a line break in the call's header", {}, { headers: { x: "secret\n" } }, /header "x"/],
    ["a line break in a token", {}, { security: { token: "secret\n" } }, /header token/],
    ["a body that doesn't fit", { count: "secret" }, {}, /body/],
    ["an undeclared type to accept", {}, { accept: "text/csv" }, /accept/],
    ["an undeclared type to send", {}, { contentType: "text/csv" }, /application\/json/],
    ["a negative time-out", {}, { timeoutMs: -1 }, /timeoutMs/],
  ])('%s is "input", and is neither sent nor repeated', async (_, input, options, message) => {
    const { baseUrl, requests } = await plainServer(reply(204));
    const put = endpoint
      .securityIn({ token: auth.bearer() })
      .put("/names/{name}")
      .in({
        tags: query(z.array(z.string()).default(["a"])),
        note: header(z.string().optional()),
        count: json(z.int()),
      });
    const error = await failureOf(
      createClient({ put }, { baseUrl, transport }).put({ name: "a", count: 1, ...input }, options),
    );
    expect(error).toBeInstanceOf(ClientError);
    expect(error).toMatchObject({ kind: "input", message: expect.stringMatching(message) });
    expect(error.message).toContain("put (PUT /names/{name})");
    expect(inspect(error)).not.toContain("secret");
    expect(requests).toEqual([]);
  });

  test.each([
    ["a wrong field", reply(200, '{"id":"1"}'), "/id"],
    ["broken JSON", reply(200, "{"), ""],
    ["no body", reply(200, ""), ""],
    ["another media type", reply(200, "<p>", { "content-type": "text/html" }), ""],
    ["nesting without end", reply(200, "[".repeat(100_000)), ""],
  ])('%s is "decode"', async (_, answer, pointer) => {
    await expect(get(answer)).rejects.toMatchObject({
      kind: "decode",
      status: 200,
      errors: [{ in: "body", pointer }],
    });
  });

  test.each([
    ["a short body", reply(502, "Bad gateway"), "Bad gateway"],
    ["no body", reply(502), ""],
    ["a long body", reply(502, "x".repeat(1_000_000)), "x".repeat(2048)],
    ["a body that never ends", (response) => response.writeHead(502).write("Bad"), "Bad"],
    ["another server's problem", reply(502, "{}", { "content-type": "application/problem+json" }), "{}"],
  ])('an undeclared status with %s is "status"', async (_, answer, body) => {
    await expect(get(answer)).rejects.toMatchObject({
      kind: "status",
      status: 502,
      body,
      headers: expect.any(Headers),
    });
  });

  test('a refusal is "refused", though its status is declared', async () => {
    const secured = endpoint.securityIn({ token: auth.bearer() }).errorOut(401, json(z.unknown()));
    const api = { get: secured.get("/") };
    const client = await clientOf(
      api,
      {},
      { transport },
      guard(secured, () => ok()).implement(api, { get: () => ok() }),
    );
    await expect(client.get()).rejects.toMatchObject({
      kind: "refused",
      status: 401,
      problem: { type: "urn:tapir:refusal:unauthenticated" },
    });
  });

  test("a problem of the API's own is a declared error", async () => {
    const mediaType = "application/problem+json";
    const { baseUrl } = await plainServer(reply(409, '{"type":"urn:taken"}', { "content-type": mediaType }));
    const described = endpoint.get("/").errorOut(409, json(z.object({ type: z.string() }), { mediaType }));
    expect(await createClient(described, { baseUrl, transport })()).toMatchObject({
      error: { type: "urn:taken" },
    });
  });

  test.each([
    ["gzip", gzipSync],
    ["deflate", deflateSync],
    ["br", brotliCompressSync],
    ["gzip, br", (text) => brotliCompressSync(gzipSync(text))],
  ])("a response in %s is read", async (coding, compress) => {
    expect(unwrap(await get(reply(200, compress('{"id":1}'), { "content-encoding": coding })))).toEqual({
      id: 1,
    });
  });

  test.each([
    ["before the headers", (response) => response.destroy()],
    ["within the body", (response) => halfABody(response, () => response.destroy())],
    ["by a broken coding", reply(200, "not gzip at all", { "content-encoding": "gzip" })],
  ])('a response that is cut off %s is "network"', async (_, answer) => {
    await expect(get(answer)).rejects.toMatchObject({ kind: "network", cause: expect.any(Error) });
  });

  test('a server that has gone is "network", and the message says why', async () => {
    const { baseUrl, server } = await plainServer(silence);
    await new Promise((closed) => server.close(closed));
    await expect(createClient(api, { baseUrl, transport }).get()).rejects.toMatchObject({
      kind: "network",
      message: expect.stringContaining("ECONNREFUSED"),
    });
  });

  describe.each([
    ["the headers", silence],
    ["the body", stall],
  ])("while it waits for %s", (_, answer) => {
    test('timeoutMs gives "timeout"', async () => {
      await expect(get(answer, { timeoutMs: 100 })).rejects.toMatchObject({ kind: "timeout" });
    });

    test('AbortSignal.timeout gives "timeout"', async () => {
      await expect(get(answer, { signal: AbortSignal.timeout(100) })).rejects.toMatchObject({
        kind: "timeout",
      });
    });

    test.each([undefined, 20_000])(
      'the signal gives "aborted" and hangs up, with a time-out of %s',
      async (timeoutMs) => {
        const controller = new AbortController();
        let hungUp = false;
        const abortSoon = (response) => {
          answer(response.on("close", () => (hungUp = true)));
          setTimeout(() => controller.abort("enough"), 20);
        };
        await expect(get(abortSoon, { signal: controller.signal, timeoutMs })).rejects.toMatchObject({
          kind: "aborted",
          cause: "enough",
        });
        await expect.poll(() => hungUp).toBe(true);
      },
    );
  });

  test("a signal that has aborted sends nothing", async () => {
    const { baseUrl, requests } = await plainServer(silence);
    const call = createClient(api, { baseUrl, transport }).get({}, { signal: AbortSignal.abort() });
    await expect(call).rejects.toMatchObject({ kind: "aborted" });
    expect(requests).toEqual([]);
  });

  test("a finished call leaves no listener on the caller's signal", async () => {
    const { signal } = new AbortController();
    await get(reply(200, '{"id":1}'), { signal, timeoutMs: 20_000 });
    await failureOf(get(reply(500), { signal, timeoutMs: 20_000 }));
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });

  test("the time-out covers a security function that never answers", async () => {
    const { baseUrl } = await plainServer(silence);
    const secured = endpoint.securityIn({ token: auth.bearer() }).get("/");
    const call = createClient(secured, {
      baseUrl,
      transport,
      timeoutMs: 20,
      security: () => new Promise(silence),
    });
    await expect(call()).rejects.toMatchObject({ kind: "timeout" });
  });
});
