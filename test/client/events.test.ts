import fc from "fast-check";
import { endpoint, int64, ok, sse, verify } from "tapir-ts";
import { createClient, fromResponse, unwrap } from "tapir-ts/client";
import { handle } from "tapir-ts/server";
import { describe, expect, test, vi } from "vitest";
import * as z from "zod";
import { start } from "../support/server.js";
import { all, failureOf, plainServer, TRANSPORTS } from "./transports.js";

const EVENT_STREAM = { "content-type": "text/event-stream" };
const numbers = endpoint.get("/numbers").out(sse(z.int()));
const completion = endpoint.get("/completion").out(sse(z.int(), { done: "[DONE]" }));

/** The events in a body that arrives in exactly these chunks. */
async function eventsIn(chunks, described = numbers) {
  const body = ReadableStream.from(chunks.map((chunk) => Buffer.from(chunk)));
  const transport = async () => fromResponse(new Response(body, { headers: EVENT_STREAM }));
  return all(unwrap(await createClient(described, { baseUrl: "http://127.0.0.1", transport })()));
}

test.each([
  [
    "an event with empty data is passed over",
    "data:\n\ndata\n\nevent: ping\ndata: \n\ndata: 1\n\n",
    [{ data: 1 }],
  ],
  [
    "an id with no data goes to the next event",
    "id: 7\n\ndata: 1\n\ndata: 2\n\n",
    [{ id: "7", data: 1 }, { data: 2 }],
  ],
  ["an event's own id outranks an earlier one", "id: 7\n\nid: 8\ndata: 1\n\n", [{ id: "8", data: 1 }]],
  ["a name with no data is forgotten", "event: a\nretry: 5\n\ndata: 1\n\n", [{ retry: 5, data: 1 }]],
  [
    "the last event of a stream with CR line ends arrives",
    "data: 1\r\rdata: 2\r\r",
    [{ data: 1 }, { data: 2 }],
  ],
  ["an event with no blank line after it is incomplete", "data: 1\r\n\r\ndata: 2\r\n", [{ data: 1 }]],
])("%s", async (_, text, events) => {
  expect(await eventsIn([text])).toEqual(events);
});

test("events are the same with any line end, wherever the bytes are cut", async () => {
  const lines = ["", "id: é€😀", "", ": note", "data", "data:1", "", "", "event: b", "data: 2", ""];
  const cuts = fc.uniqueArray(fc.nat(70));
  await fc.assert(
    fc.asyncProperty(fc.constantFrom("\n", "\r", "\r\n"), cuts, async (end, places) => {
      const bytes = Buffer.from(lines.map((line) => line + end).join(""));
      const starts = [0, ...places.toSorted((a, b) => a - b)];
      expect(await eventsIn(starts.map((from, index) => bytes.subarray(from, starts[index + 1])))).toEqual([
        { id: "é€😀", data: 1 },
        { event: "b", data: 2 },
      ]);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test("an int64 in an event keeps every digit", async () => {
  const ids = endpoint.get("/").out(sse(int64()));
  expect(await eventsIn(["data: 9007199254740993\n\n"], ids)).toEqual([{ data: 9007199254740993n }]);
});

describe("done", () => {
  test("is sent as plain text after the last event", async () => {
    await using server = await start(handle(completion, () => ok([{ data: 1 }])));
    expect((await server.get("/completion")).text).toBe("data: 1\n\ndata: [DONE]\n\n");
  });

  test.each(TRANSPORTS)("ends the loop and the connection, on $name", async ({ transport }) => {
    const closed = vi.fn();
    const { baseUrl } = await plainServer((response) =>
      response
        .on("close", closed)
        .writeHead(200, EVENT_STREAM)
        .write("data: 1\n\ndata: [DONE]\n\ndata: 2\n\n"),
    );
    expect(await all(unwrap(await createClient(completion, { baseUrl, transport })()))).toEqual([
      { data: 1 },
    ]);
    await vi.waitFor(() => expect(closed).toHaveBeenCalled());
  });

  test("that never comes is an error, so a part is not taken for the whole", async () => {
    expect(await failureOf(eventsIn(["data: 1\n\n"], completion))).toMatchObject({
      kind: "decode",
      message: expect.stringContaining("The stream ended before its last event, [DONE]"),
    });
  });

  test("can't be forged by an event's data", async () => {
    const counting = endpoint.get("/").out(sse(z.int(), { done: "0" }));
    await using server = await start(handle(counting, () => ok([{ data: 0 }])));
    const call = createClient(counting, { baseUrl: server.url });
    expect(await failureOf(call().then(unwrap).then(all))).toMatchObject({ kind: "network" });
  });

  test.each(["", "a\nb", " a", 1])("of %j is a fault", (done) => {
    expect(verify(endpoint.get("/").out(sse(z.int(), { done })))).toEqual([
      { code: "INVALID_PART", message: expect.stringContaining("one line of text for done") },
    ]);
  });
});
