import { getEventListeners } from "node:events";
import { deflateRawSync, deflateSync } from "node:zlib";
import { endpoint, json, stream } from "tapir-ts";
import { createClient, unwrap } from "tapir-ts/client";
import { undiciTransport } from "tapir-ts/undici";
import { Agent, interceptors, MockAgent, Pool } from "undici";
import { describe, expect, onTestFinished, test } from "vitest";
import * as z from "zod";
import { all, plainServer, reply } from "./transports.js";

const get = endpoint.get("/n").out(json(z.int())).errorOut(404);

function clientOn(dispatcher, baseUrl, described = get) {
  onTestFinished(() => dispatcher.destroy?.().catch(() => {}));
  return createClient(described, { baseUrl, transport: undiciTransport({ dispatcher }) });
}

test("a pool's one connection serves every call, whether or not its body is read", async () => {
  const { baseUrl, server } = await plainServer((response, _, count) =>
    reply(count % 2 ? 200 : 404, "1", { "content-length": 1 })(response),
  );
  let connections = 0;
  server.on("connection", () => connections++);
  const call = clientOn(new Pool(baseUrl, { connections: 1 }), baseUrl);
  const { signal } = new AbortController();
  const results = await Promise.all([1, 2, 3, 4].map(() => call({}, { signal })));
  expect([results.map(({ status }) => status), connections]).toEqual([[200, 404, 200, 404], 1]);
  expect(getEventListeners(signal, "abort")).toEqual([]);
});

test("a call that waits for a connection times out, and is never sent", async () => {
  const held = [];
  const { baseUrl, requests } = await plainServer((response, _, count) =>
    count === 1 ? held.push(response) : reply(200, "2")(response),
  );
  const call = clientOn(new Pool(baseUrl, { connections: 1 }), baseUrl);
  const first = call();
  await expect(call({}, { timeoutMs: 20 })).rejects.toMatchObject({ kind: "timeout" });
  await expect.poll(() => held.length).toBe(1);
  reply(200, "1")(held[0]);
  expect([unwrap(await first), unwrap(await call()), requests.length]).toEqual([1, 2, 2]);
});

// undici 8 needs Node 22.
const RELEASES = ["undici", ...(Number.parseInt(process.versions.node, 10) >= 22 ? ["undici-8"] : [])];

describe.each(RELEASES)("a redirect to another origin, with a dispatcher of %s,", async (release) => {
  const undici = await import(release);

  async function redirected(dispatcherFor) {
    const other = await plainServer(reply(200, "1"));
    const { baseUrl, requests } = await plainServer(reply(302, undefined, { location: other.baseUrl }));
    const outcome = await clientOn(dispatcherFor(baseUrl), baseUrl)().then(unwrap, String);
    return [outcome, requests.length];
  }

  test.each(["Pool", "Client", "BalancedPool", "RoundRobinPool"])(
    "is not sent to a %s's own",
    async (name) => {
      const refused = [expect.stringContaining("Use an Agent"), 1];
      expect(await redirected((url) => new undici[name](url))).toEqual(refused);
      expect(await redirected((url) => new undici[name](url).compose(undici.interceptors.retry()))).toEqual(
        refused,
      );
    },
  );

  test("is followed by an Agent", async () => {
    expect(await redirected(() => new undici.Agent())).toEqual([1, 1]);
    expect(await redirected(() => new undici.RetryAgent(new undici.Agent()))).toEqual([1, 1]);
  });
});

test.each([
  ["with zlib's wrapper", deflateSync("12345")],
  ["raw", deflateRawSync("12345")],
])("a body in deflate is read %s", async (_, body) => {
  const { baseUrl } = await plainServer(reply(200, body, { "content-encoding": "deflate" }));
  expect(unwrap(await clientOn(new Agent(), baseUrl)())).toBe(12_345);
});

test("undici's own interceptors and mocks work", async () => {
  const { baseUrl } = await plainServer((response, _, count) =>
    reply(count === 1 ? 500 : 200, "1")(response),
  );
  expect(unwrap(await clientOn(new Agent().compose(interceptors.retry({ minTimeout: 1 })), baseUrl)())).toBe(
    1,
  );

  const dispatcher = new MockAgent();
  dispatcher
    .get(baseUrl)
    .intercept({ path: "/n" })
    .reply(200, "5", { headers: { "content-type": "application/json" } });
  expect(unwrap(await createClient(get, { baseUrl, transport: undiciTransport({ dispatcher }) })())).toBe(5);
});

test("a dispatcher that knows only undici 6's handlers works", async () => {
  const { baseUrl } = await plainServer(reply(200, Buffer.alloc(1_000_000)));
  const agent = new Agent();
  const names = ["onConnect", "onHeaders", "onData", "onComplete", "onError"];
  const older = (handler) => Object.fromEntries(names.map((name) => [name, handler[name].bind(handler)]));
  const dispatcher = {
    dispatch: (options, handler) => agent.dispatch(options, older(handler)),
    destroy: () => agent.destroy(),
  };
  const bytes = unwrap(await clientOn(dispatcher, baseUrl, endpoint.get("/").out(stream()))());
  expect(Buffer.concat(await all(bytes)).length).toBe(1_000_000);
});

test("a dispatcher in place of the options fails at start-up", () => {
  expect(() => undiciTransport(new Agent())).toThrow("undiciTransport({ dispatcher })");
});
