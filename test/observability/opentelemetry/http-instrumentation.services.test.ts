import { randomBytes } from "node:crypto";
import { SpanKind, SpanStatusCode } from "@opentelemetry/api";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { startChild } from "../child-process.js";
import { PARENT_ID } from "./sdk.js";

let server;
beforeAll(async () => {
  server = await startChild("test/observability/opentelemetry/instrumented-server.ts");
});
afterAll(() => server.stop());

const spansOf = (traceId) => server.records().filter((record) => record.traceId === traceId);

async function send(path) {
  const traceId = randomBytes(16).toString("hex");
  const response = await fetch(server.url + path, {
    headers: { traceparent: `00-${traceId}-${PARENT_ID}-01` },
  });
  await response.text().catch(() => {});
  return traceId;
}

/** The spans of a request. Those of a later one have been printed, so none is still to come. */
async function traced(path) {
  const traceId = await send(path);
  const later = await send("/health");
  await vi.waitUntil(() => spansOf(traceId).length && spansOf(later).length, { timeout: 10_000 });
  return spansOf(traceId);
}

test.each([
  ["/books/1", "GET /books/{id}", "/books/{id}"],
  ["/books/abc", "GET /books/{id}", "/books/{id}"],
  ["/nowhere", "GET", undefined],
])("beside instrumentation-http, %s has one SERVER span, named %s", async (path, name, route) => {
  const spans = await traced(path);
  expect(spans).toMatchObject([{ name, kind: SpanKind.SERVER, parentId: PARENT_ID }]);
  expect(spans[0].attributes["http.route"]).toBe(route);
  // Only the instrumentation sets the first, and only the interceptor the second.
  expect(spans[0].attributes).toMatchObject({ "network.peer.address": "127.0.0.1", team: "shelves" });
});

test.each([
  ["/mine?k=x", ["guard", "logic"]],
  ["/lines/well", ["body"]],
])("the spans made for %s are children of the instrumentation's", async (path, names) => {
  const spans = await traced(path);
  const { spanId } = spans.pop();
  expect(spans).toMatchObject(names.map((name) => ({ name, parentId: spanId })));
});

test.each(["/crash", "/lines/badly"])("what %s throws is on the instrumentation's span", async (path) => {
  expect(await traced(path)).toMatchObject([
    {
      status: { code: SpanStatusCode.ERROR },
      events: [{ name: "exception", attributes: { "exception.message": "the shelf fell" } }],
    },
  ]);
});

test("the query that the instrumentation recorded is blanked", async () => {
  const spans = await traced("/mine?k=hunter2");
  expect(spans.at(-1).attributes["url.query"]).toBe("REDACTED");
  expect(JSON.stringify(spans)).not.toContain("hunter2");
});

test("the log has the ids of the instrumentation's span", async () => {
  const { traceId, spanId } = (await traced("/mine?k=x")).at(-1);
  await expect
    .poll(() => server.records().find((line) => line.trace_id === traceId && line.msg === "in the logic"))
    .toMatchObject({ span_id: spanId });
});

test("a request that the instrumentation ignores gets no span", async () => {
  const traceId = await send("/books/0");
  await traced("/health");
  expect(spansOf(traceId)).toEqual([]);
});

test("a request injected during another doesn't rename that one's span", async () => {
  expect((await traced("/inject")).map((span) => span.name).sort()).toEqual([
    "GET /books/{id}",
    "GET /inject",
  ]);
});
