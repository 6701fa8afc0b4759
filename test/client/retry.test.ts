import { endpoint, json, stream } from "tapir-ts";
import { createClient } from "tapir-ts/client";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as z from "zod";
import { plainServer, reply, TRANSPORTS } from "./transports.js";

const get = endpoint.get("/").out(json(z.int()));
const retry = { delayMs: 1 };
const [busy, fine] = [reply(503), reply(200, "1")];
const hangUp = (response) => response.destroy();
const breakOff = (response) =>
  response.writeHead(200, { "content-type": "application/json" }).write("1", () => response.destroy());
const inTurn = (answers) => (response, _, count) => (answers[count - 1] ?? answers.at(-1))(response);
const outcomeOf = (call) =>
  call.then(
    ({ status }) => status,
    ({ kind }) => kind,
  );

describe.each(TRANSPORTS)("retry on $name", ({ transport }) => {
  test.each([
    ["is off unless asked for", get, {}, [busy, fine], "status", 1],
    ["repeats a 503", get, { retry }, [busy, busy, fine], 200, 3],
    ["repeats a lost connection", get, { retry }, [hangUp, fine], 200, 2],
    ["repeats a body that breaks off", get, { retry }, [breakOff, fine], 200, 2],
    ["gives the last response when attempts run out", get.errorOut(503), { retry }, [busy], 503, 3],
    ["gives the last failure", get, { retry: { ...retry, attempts: 2 } }, [hangUp], "network", 2],
    ["leaves a 500", get, { retry }, [reply(500), fine], "status", 1],
    ["takes other statuses", get, { retry: { ...retry, statuses: [500] } }, [reply(500), fine], 200, 2],
    ["leaves a response that doesn't fit", get, { retry }, [reply(200, "{}"), fine], "decode", 1],
    ["never repeats a POST", endpoint.post("/"), { retry }, [busy], "status", 1],
    ["never repeats a PATCH", endpoint.patch("/"), { retry }, [hangUp], "network", 1],
    ["never repeats a stream", endpoint.put("/").in({ data: stream() }), { retry }, [busy], "status", 1],
    ["won't wait past maxDelayMs", get, { retry }, [reply(429, "", { "retry-after": "11" })], "status", 1],
    [
      "won't wait past the time-out",
      get,
      { retry, timeoutMs: 8000 },
      [reply(429, "", { "retry-after": "9" })],
      "status",
      1,
    ],
  ])("%s", async (_, described, options, answers, outcome, count) => {
    const { baseUrl, requests } = await plainServer(inTurn(answers));
    expect(
      await outcomeOf(createClient(described, { baseUrl, transport, ...options })({ data: ["a"] })),
    ).toBe(outcome);
    expect(requests).toHaveLength(count);
  });

  test("sends a body again", async () => {
    const { baseUrl, requests } = await plainServer(inTurn([busy, reply(204)]));
    await createClient(endpoint.put("/").in({ n: json(z.int()) }), { baseUrl, transport, retry })({ n: 7 });
    expect(requests.map(({ body }) => body)).toEqual(["7", "7"]);
  });

  test("the signal ends a wait", async () => {
    const controller = new AbortController();
    const { baseUrl, requests } = await plainServer((response) => {
      reply(503, "", { "retry-after": "60" })(response);
      setTimeout(() => controller.abort(), 50);
    });
    const call = createClient(get, { baseUrl, transport, retry: { maxDelayMs: Infinity } });
    expect([await outcomeOf(call({}, { signal: controller.signal })), requests.length]).toEqual([
      "aborted",
      1,
    ]);
  });
});

test.each([
  ["double up to the longest, each by a random share", {}, [100, 200, 400, 500]],
  ["are at least Retry-After's seconds", { "retry-after": "1" }, [1000, 1000, 1000, 1000]],
  ["last until Retry-After's date", { "retry-after": new Date(1000).toUTCString() }, [1000, 200, 400, 500]],
  [
    "read a date in asctime form as GMT",
    { "retry-after": "Thu Jan  1 00:00:01 1970" },
    [1000, 200, 400, 500],
  ],
  [
    "go by the server's clock",
    { "retry-after": "Sun, 06 Nov 1994 08:49:38 GMT", date: "Sun, 06 Nov 1994 08:49:37 GMT" },
    [1000, 1000, 1000, 1000],
  ],
  ["ignore a Retry-After that can't be read", { "retry-after": "soon" }, [100, 200, 400, 500]],
])("the waits %s", async (_, headers, expected) => {
  vi.useFakeTimers({ now: 0, toFake: ["setTimeout", "clearTimeout", "Date"] });
  vi.stubEnv("TZ", "Asia/Tokyo");
  vi.spyOn(Math, "random").mockReturnValue(0.5);
  onTestFinished(() => void vi.useRealTimers().restoreAllMocks().unstubAllEnvs());
  const times = [];
  const transport = async () => {
    times.push(Date.now());
    return { status: 503, header: (name) => headers[name], discard() {} };
  };
  const options = { baseUrl: "http://127.0.0.1:1", transport, retry: { attempts: 5, maxDelayMs: 1000 } };
  await Promise.all([createClient(get.errorOut(503), options)(), vi.runAllTimersAsync()]);
  expect(times.slice(1).map((time, index) => time - times[index])).toEqual(expected);
});
