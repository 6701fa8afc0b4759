import { getEventListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { auth, endpoint, header, json, ndjson, ok, sse } from "tapir-ts";
import { createClient, fromResponse, unwrap } from "tapir-ts/client";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as z from "zod";
import { all, clientOf, failureOf, plainServer, reply, TRANSPORTS } from "./transports.js";

const EVENT_STREAM = { "content-type": "text/event-stream" };
const numbers = endpoint.get("/").out(sse(z.int()));
const posted = endpoint.post("/").out(sse(z.int()));
const withDone = endpoint.get("/").out(sse(z.int(), { done: "[DONE]" }));
const reconnect = { delayMs: 1 };

const event = (n) => `id: ${n}\ndata: ${n}\n\n`;
const ends = (text) => (response) => response.writeHead(200, EVENT_STREAM).end(text);
const stays = (text) => (response) => response.writeHead(200, EVENT_STREAM).write(text);
const breaks = (text) => (response) =>
  response.writeHead(200, EVENT_STREAM).write(text, () => response.socket.end());
const hangUp = (response) => response.destroy();
const inTurn = (answers) => (response, _, count) => (answers[count - 1] ?? answers.at(-1))(response);
const idsIn = (requests) => requests.map(({ headers }) => headers["last-event-id"]);

/** The data of each event, and then how the loop failed, if it did. */
async function storyOf(events) {
  const story = [];
  try {
    for await (const { data } of events) story.push(data);
  } catch ({ kind, status }) {
    story.push([kind, status].join(" ").trim());
  }
  return story;
}

describe.each(TRANSPORTS)("with reconnect on $name, a stream", ({ transport }) => {
  const [one, two, none] = [breaks(event(1)), ends(event(2)), undefined];
  // biome-ignore format: a table
  test.each([
    ["goes on after a break", numbers, [one, two], [1, 2], [none, "1"]],
    ["goes on after a shutdown", numbers, [ends(`${event(1)}: shutting down\n\n`), two], [1, 2], [none, "1"]],
    ["goes on when its last event is missing", withDone, [ends(event(1)), ends("data: [DONE]\n\n")], [1], [none, "1"]],
    ["goes on from the last whole event", numbers, [breaks(`${event(1)}id: 2\ndata: 2`), two], [1, 2], [none, "1"]],
    ["goes on from an id that had no data", numbers, [breaks(`${event(1)}id: 9\n\n`), two], [1, 2], [none, "9"]],
    ["keeps its id through a connection with none", numbers, [one, breaks(":\n\n"), two], [1, 2], [none, "1", "1"]],
    ["waits for a server that is away", numbers, [one, hangUp, reply(502), two], [1, 2], [none, "1", "1", "1"]],
    ["waits out a proxy's page under a declared status", numbers.errorOut("5XX", json(z.int())), [one, reply(502, "<p>"), two], [1, 2], [none, "1", "1"]],
    ["stops at its proper end", numbers, [two, two], [2], [none]],
    ["stops at its end, whatever a comment said earlier", numbers, [ends(`: shutting down\n\n${event(1)}`)], [1], [none]],
    ["stops at a 204", numbers, [one, reply(204)], [1], [none, "1"]],
    ["stops at a declared 204", numbers.out(204, undefined), [one, reply(204)], [1], [none, "1"]],
    ["stops at a declared error", numbers.errorOut(503), [one, reply(503)], [1, "status 503"], [none, "1"]],
    ["stops at a status that won't pass", numbers, [one, reply(404)], [1, "status 404"], [none, "1"]],
    ["stops at a success with no events", numbers.out(202, undefined), [one, reply(202)], [1, "status 202"], [none, "1"]],
    ["stops at an event that doesn't fit", numbers, [ends("data: {}\n\n: shutting down\n\n")], ["decode 200"], [none]],
    ["of a POST goes on from an id", posted, [one, two], [1, 2], [none, "1"]],
    ["of a POST with no id is not asked for again", posted, [breaks("data: 1\n\n"), two], [1, "network"], [none]],
    ["whose request is a stream is not asked for again", posted.in({ items: ndjson(z.int()) }), [one, two], [1, "network"], [none]],
  ])("%s", async (_, described, answers, story, ids) => {
    const { baseUrl, requests } = await plainServer(inTurn(answers));
    const call = createClient(described, { baseUrl, transport, reconnect });
    expect(await storyOf(unwrap(await call({ items: [1] })))).toEqual(story);
    expect(idsIn(requests)).toEqual(ids);
  });

  test("gives up when its attempts in a row run out", async () => {
    const { baseUrl, requests } = await plainServer(inTurn([one, hangUp, breaks(event(2)), reply(503)]));
    const call = createClient(numbers, { baseUrl, transport, reconnect: { ...reconnect, attempts: 3 } });
    expect([await storyOf(unwrap(await call())), requests.length]).toEqual([[1, 2, "status 503"], 5]);
  });

  test("asks for fresh credentials, keeps the call's headers, and may be one part of the value", async () => {
    const described = endpoint
      .securityIn({ token: auth.bearer() })
      .get("/")
      .out({ type: header("content-type", z.string()), events: sse(z.int()) });
    const { baseUrl, requests } = await plainServer(inTurn([one, two]));
    const call = createClient(described, {
      baseUrl,
      transport,
      security: () => ({ token: `t${requests.length}` }),
    });
    const { events } = unwrap(await call({}, { reconnect, headers: new Headers({ "x-a": "b" }) }));
    expect(await storyOf(events)).toEqual([1, 2]);
    expect(requests[1].headers).toMatchObject({ authorization: "Bearer t1", "x-a": "b" });
  });

  test.each([
    ["while it is open", stays(event(1))],
    ["while it waits to reconnect", breaks(`retry: 60000\n${event(1)}`)],
  ])("stops at once %s", async (_, answer) => {
    const { baseUrl, requests } = await plainServer(answer);
    const call = createClient(withDone, { baseUrl, transport, reconnect });
    const controller = new AbortController();
    const aborted = storyOf(unwrap(await call({}, { signal: controller.signal })));
    const events = unwrap(await call())[Symbol.asyncIterator]();
    const closed = storyOf(events);
    await sleep(100);
    controller.abort();
    await events.return();
    expect([await aborted, await closed, requests.length]).toEqual([[1, "aborted"], [1], 2]);
    expect(getEventListeners(controller.signal, "abort")).toEqual([]);
  });
});

test.each(TRANSPORTS)(
  "an id in any script comes back to the logic as it was, on $name",
  async ({ transport }) => {
    const api = {
      live: endpoint
        .get("/")
        .in({ after: header("last-event-id", z.string()) })
        .out(sse(z.string())),
    };
    async function* live({ after }) {
      yield { id: "é€😀", data: after };
      await sleep(20);
      if (after === "żółć") throw new Error("broken on purpose");
    }
    const client = await clientOf(api, { live: (input) => ok(live(input)) }, { transport, reconnect });
    expect(await storyOf(unwrap(await client.live({ after: "żółć" })))).toEqual(["żółć", "é€😀"]);
  },
);

test("a call can switch the client's reconnect off", async () => {
  const { baseUrl } = await plainServer(breaks(event(1)));
  const call = createClient(numbers, { baseUrl, reconnect });
  expect(await storyOf(unwrap(await call({}, { reconnect: false })))).toEqual([1, "network"]);
});

test("a declared error that ends a stream is the cause", async () => {
  const { baseUrl } = await plainServer(inTurn([breaks(event(1)), reply(410, '"too old"')]));
  const call = createClient(numbers.errorOut(410, json(z.string())), { baseUrl, reconnect });
  expect(await failureOf(all(unwrap(await call())))).toMatchObject({ status: 410, cause: "too old" });
});

test("a bad reconnect option is refused by name", async () => {
  const baseUrl = "http://127.0.0.1:1";
  expect(() => createClient(numbers, { baseUrl, reconnect: 5 })).toThrow("reconnect must be true");
  expect(
    await failureOf(createClient(numbers, { baseUrl })({}, { reconnect: { attempts: 0 } })),
  ).toMatchObject({
    kind: "input",
    message: expect.stringContaining("reconnect must be true"),
  });
});

test.each([
  ["double up to the longest", "", {}, [100, 200, 400, 500]],
  ["start from the server's retry, and are never shorter", "retry: 300\n\n", {}, [300, 300, 500, 500]],
  ["are at least Retry-After", "", { "retry-after": "2" }, [100, 2000, 2000, 2000]],
])("the waits %s", async (_, text, headers, expected) => {
  vi.useFakeTimers({ now: 0, toFake: ["setTimeout", "clearTimeout", "Date"] });
  vi.spyOn(Math, "random").mockReturnValue(0.5);
  onTestFinished(() => void vi.useRealTimers().restoreAllMocks());
  const times = [];
  const transport = async () =>
    fromResponse(
      times.push(Date.now()) === 1
        ? new Response(`${text}: shutting down\n\n`, { headers: EVENT_STREAM })
        : new Response("", { status: 503, headers }),
    );
  const options = { baseUrl: "http://127.0.0.1:1", transport, reconnect: { attempts: 5, maxDelayMs: 1000 } };
  const events = unwrap(await createClient(numbers, options)());
  await Promise.all([storyOf(events), vi.runAllTimersAsync()]);
  expect(times.slice(1).map((time, index) => time - times[index])).toEqual(expected);
});
