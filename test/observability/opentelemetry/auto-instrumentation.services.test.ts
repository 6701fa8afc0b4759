import { SpanKind } from "@opentelemetry/api";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { startChild } from "../child-process.js";

let child;
beforeAll(async () => {
  child = await startChild("test/observability/opentelemetry/auto-instrumented-server.ts");
});
afterAll(() => child.stop());

const spansOf = (traceId) => child.records().filter((record) => record.traceId === traceId);

/** A call's spans. Those of a later call have been printed, so none is still to come. */
async function traced(host, transport) {
  const call = async (path) => (await fetch(`${child.url}/${path}`)).json();
  const { traceId, received } = await call(`${host}/${transport}`);
  const later = await call("serve/fetch");
  await vi.waitUntil(() => spansOf(later.traceId).some(({ name }) => name === "caller"), { timeout: 20_000 });
  const spans = spansOf(traceId);
  const ofKind = (wanted) => spans.filter(({ kind }) => kind === wanted);
  return { traceId, received, spans, clients: ofKind(SpanKind.CLIENT), servers: ofKind(SpanKind.SERVER) };
}

test("the instrumentations of node:http and of undici are on", async () => {
  const { servers } = await traced("serve", "fetch");
  expect(servers[0].attributes["network.peer.address"]).toBe("127.0.0.1");
  const { traceId } = await (await fetch(`${child.url}/serve/fetch?untraced=true`)).json();
  await expect
    .poll(() => spansOf(traceId).filter(({ kind }) => kind === SpanKind.CLIENT), { timeout: 20_000 })
    .toMatchObject([{ name: "GET" }]);
});

test.each([
  ["serve", "fetch", 1],
  ["serve", "undici", 1],
  ["otel", "fetch", 1],
  ["node", "fetch", 1],
  ["express", "undici", 1],
  ["serve", "direct", 1],
  // These wait for one connection.
  ["serve", "queued", 4],
])(
  "a call to the host %s by %s is one trace, with one CLIENT and one SERVER span",
  async (host, transport, length) => {
    const name = "GET /books/{id}";
    const calls = await Promise.all(Array.from({ length }, () => traced(host, transport)));
    for (const { traceId, received, spans, clients, servers } of calls) {
      expect(clients).toMatchObject([{ name }]);
      expect(servers).toMatchObject([
        { name, parentId: clients[0].spanId, attributes: { "http.route": "/books/{id}" } },
      ]);
      expect(received).toBe(`00-${traceId}-${clients[0].spanId}-01`);
      expect(spans.map((span) => span.name)).toEqual(expect.arrayContaining(["caller", "inner", "logic"]));
    }
  },
);

test("a transport of the user's own keeps its spans, under the one CLIENT span", async () => {
  const { spans, clients } = await traced("serve", "own");
  expect(clients).toHaveLength(1);
  expect(spans.filter(({ name }) => name === "own transport")).toMatchObject([
    { parentId: clients[0].spanId },
  ]);
});

test("a rate limit's 429 has one SERVER span, with the endpoint's template", async () => {
  expect((await traced("limited", "fetch")).servers).toMatchObject([
    { name: "GET /books/{id}", attributes: { "http.response.status_code": 429 } },
  ]);
});
