import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { endpoint, fail, ok, text } from "tapir-ts";
import { handle, implement } from "tapir-ts/server";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { chromiumPath, launchBrowser } from "../../support/browser.js";
import { start } from "../../support/server.js";
import { plainServer, reply } from "../transports.js";
import { api } from "./api.js";

// What page.ts gives the functions that run in the page.
declare const client: any, signed: any, keyed: any, unwrap: any, failureOf: any;

const at = (path) => fileURLToPath(new URL(path, import.meta.url));

let producing = 0;
async function* counting(wrap) {
  producing++;
  try {
    for (let count = 0; ; await sleep(5)) yield wrap(count++);
  } finally {
    producing--;
  }
}

async function* breakingOnce(after) {
  yield { id: "é€", retry: 1, data: after ?? "first" };
  await sleep(200);
  if (!after) throw new Error("broken on purpose");
}

const endpoints = implement(api, {
  get: ({ id }) => (id === 1 ? ok({ added: new Date(0) }) : fail(404)),
  login: () => ok({ value: "ada", httpOnly: true }),
  whoAmI: ({ session }) => ok(session),
  upload: async ({ form }) => ok([form.file.name, await form.file.text()]),
  streamUp: () => ok(),
  ticks: () => ok(counting((data) => ({ data }))),
  lines: () => ok(counting(Number)),
  resumed: ({ after }) => ok(breakingOnce(after)),
  three: () => ok([1, 2, 3]),
  double: () =>
    ok(async function* (numbers) {
      for await (const number of numbers) yield BigInt(number) * 2n;
    }),
  redirect: ({ to }) => ok(to),
});

let browser, server;

beforeAll(async () => {
  const home = handle(endpoint.get("/").out(text({ mediaType: "text/html" })), () => ok("<p>"));
  [browser, server] = await Promise.all([chromiumPath && launchBrowser(), start([endpoints, home])]);
});

afterAll(async () => {
  await browser?.close();
  await server?.close();
});

async function pageRunning(script) {
  const { outputFiles } = await build({
    entryPoints: [at(script)],
    bundle: true,
    write: false,
    alias: {
      "#checks": at("../../../src/client/checks/light.ts"),
      "#codecs": at("../../../src/client/codecs/standard.ts"),
      "#misuse": at("../../../src/endpoint/misuse/none.ts"),
      "#socket": at("../../../src/client/socket/standard.ts"),
    },
  });
  // Not `openPage`, whose routing stands between the browser and its redirects.
  const page = await browser.newPage();
  await page.goto(server.url);
  await page.addScriptTag({ content: outputFiles[0].text });
  return page;
}

describe.skipIf(!chromiumPath)("on React Native's fetch and AbortController", () => {
  let page;

  beforeAll(async () => {
    page = await pageRunning("react-native.ts");
  });

  // Chromium may go on reading a blob whose XMLHttpRequest was aborted early, until its page closes.
  afterAll(() => page.close());

  test("a call with a signal gives its result, and one that sets a cookie does too", async () => {
    const calls = async () => {
      const options = { signal: new AbortController().signal, timeoutMs: 60_000 };
      return [unwrap(await client.get({ id: 1 }, options)), (await client.login()).status];
    };
    expect(await page.evaluate(calls)).toEqual([{ added: new Date(0) }, 200]);
  });

  test("a stream of items arrives whole", async () => {
    const call = async () => Array.fromAsync(unwrap(await client.three()));
    expect(await page.evaluate(call)).toEqual([1, 2, 3]);
  });

  test("a time-out, an abort and a streamed upload each fail with their own kind", async () => {
    const calls = () => {
      const controller = new AbortController();
      setTimeout(() => controller.abort(), 20);
      const failing = [
        client.lines({}, { timeoutMs: 20 }),
        client.lines({}, { signal: controller.signal }),
        client.streamUp({ data: ["a"] }),
      ];
      return Promise.all(failing.map(failureOf));
    };
    expect(await page.evaluate(calls)).toEqual([
      "timeout: lines (GET /lines) timed out",
      "aborted: lines (GET /lines) was aborted",
      expect.stringMatching(/^input: .*can't stream an upload/),
    ]);
  });
});

describe.skipIf(!chromiumPath)("the bundled client in Chromium", () => {
  let page;

  beforeAll(async () => {
    page = await pageRunning("page.ts");
  });

  test("gives typed results from a relative base URL", async () => {
    const calls = async () => [unwrap(await client.get({ id: 1 })), (await client.get({ id: 2 })).status];
    expect(await page.evaluate(calls)).toEqual([{ added: new Date(0) }, 404]);
  });

  test("leaves cookies to the browser", async () => {
    const calls = async () => [unwrap(await client.login()), unwrap(await client.whoAmI())];
    expect(await page.evaluate(calls)).toEqual([undefined, "ada"]);
  });

  test("uploads a file", async () => {
    const call = () => client.upload({ form: { file: new File(["ab"], "é.txt") } }).then(unwrap);
    expect(await page.evaluate(call)).toEqual(["é.txt", "ab"]);
  });

  test.each([
    ["ticks", [{ data: 0 }, { data: 1 }]],
    ["lines", [0, 1]],
  ])("reads the stream of %s, and cancels it by leaving the loop", async (name, expected) => {
    const firstTwo = async (name) => {
      const items = [];
      for await (const item of unwrap(await client[name]())) if (items.push(item) === 2) break;
      return items;
    };
    expect(await page.evaluate(firstTwo, name)).toEqual(expected);
    await expect.poll(() => producing).toBe(0);
  });

  test("goes on after a break from an id that isn't ASCII, as the browser's own EventSource does", async () => {
    const ours = async () =>
      Array.fromAsync(unwrap(await client.resumed({}, { reconnect: true })), ({ data }) => data);
    const theirs = () =>
      new Promise((resolve) => {
        const [source, found] = [new EventSource("/resumed"), []];
        source.onmessage = ({ data }) => {
          if (found.push(JSON.parse(data)) < 2) return;
          source.close();
          resolve(found);
        };
      });
    expect(await page.evaluate(ours)).toEqual(["first", "é€"]);
    expect(await page.evaluate(theirs)).toEqual(["first", "é€"]);
  });

  test("talks over a WebSocket", async () => {
    const talk = async () => {
      const connection = unwrap(await client.double());
      await connection.send(21);
      for await (const answer of connection) return answer;
    };
    expect(await page.evaluate(talk)).toBe(42n);
  });

  test.each([
    ["whoAmI", { session: "eve" }, {}, /its own cookies/],
    ["get", { id: 1 }, { headers: { origin: "x" } }, /the header "origin"/],
    ["double", {}, { headers: { authorization: "x" } }, /WebSocket the header "authorization"/],
    ["redirect", { to: "/" }, {}, /hides redirects/],
    ["streamUp", { data: ["a"] }, {}, /streams an upload only/],
  ])("says why it can't call %s with %j and %j", async (name, input, options, reason) => {
    const failure = await page.evaluate(
      ([name, ...call]) => failureOf(client[name](...call)),
      [name, input, options],
    );
    expect(failure).toMatch(/^input: /);
    expect(failure).toMatch(reason);
  });

  test("gives no credential to the origin that a redirect names", async () => {
    const open = {
      "access-control-allow-origin": "*",
      "access-control-allow-headers": "authorization, x-key",
    };
    const { baseUrl: to, requests } = await plainServer(reply(204, undefined, open));
    expect(await page.evaluate(async (to) => (await signed({ to })).status, to)).toBe(204);
    expect(await page.evaluate((to) => failureOf(keyed({ to })), to)).toMatch(/^status: .*API key/);
    expect(requests.filter(({ method }) => method === "GET")).toHaveLength(1);
    expect(JSON.stringify(requests)).not.toContain("secret");
  });
});
