import { once } from "node:events";
import { createServer } from "node:http";
import { SpanKind, SpanStatusCode } from "@opentelemetry/api";
import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
import * as conventions from "@opentelemetry/semantic-conventions";
import { ATTR_URL_TEMPLATE } from "@opentelemetry/semantic-conventions/incubating";
import { endpoint, json, ok } from "tapir-ts";
import { createClient, unwrap } from "tapir-ts/client";
import {
  openTelemetryClientMetrics,
  openTelemetryClientTracing,
  openTelemetryTracing,
} from "tapir-ts/opentelemetry";
import { handle } from "tapir-ts/server";
import { expect, onTestFinished, test } from "vitest";
import * as z from "zod";
import { startLogged } from "../logged-server.js";
import { api, tracedEndpoints } from "../traced-api.js";
import { lineage, useTraceSdk } from "./sdk.js";

const sdk = useTraceSdk();
const books = tracedEndpoints(() => {});
const { ERROR, UNSET } = SpanStatusCode;

class Reader extends MetricReader {
  async onForceFlush() {}
  async onShutdown() {}
}

function observedClient(baseUrl, options = {}) {
  const reader = new Reader();
  const meter = new MeterProvider({ readers: [reader] }).getMeter("test");
  const interceptors = [openTelemetryClientTracing(), openTelemetryClientMetrics(meter)];
  return {
    client: createClient(api, { baseUrl, interceptors, ...options }),
    metric: async () => (await reader.collect()).resourceMetrics.scopeMetrics[0].metrics[0],
  };
}

async function startPlain(listener) {
  const server = createServer(listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

test("a call from one service to another is one trace", async () => {
  await using back = await startLogged(books, [openTelemetryTracing()]);
  const { client } = observedClient(back.url);
  const page = handle(endpoint.get("/page").out(json(z.int())), async () =>
    ok(unwrap(await client.get({ id: 1 }))),
  );
  await using front = await startLogged(page, [openTelemetryTracing()]);
  expect(await front.read("/page")).toBe("1");
  const spans = await sdk.spans(3);
  expect(lineage(spans)).toEqual([
    "GET /books/{id} > GET /books/{id}",
    "GET /page > GET /books/{id}",
    "root > GET /page",
  ]);
  const [served, called] = [SpanKind.SERVER, SpanKind.CLIENT].map((kind) =>
    spans.find((span) => span.kind === kind && span.name === "GET /books/{id}"),
  );
  expect(served.parentSpanContext).toMatchObject({ spanId: called.spanContext().spanId, isRemote: true });
  expect(new Set(spans.map((span) => span.spanContext().traceId)).size).toBe(1);
});

test("a CLIENT span has the attributes of the conventions, and no query", async () => {
  await using server = await startLogged(books);
  await observedClient(server.url, { security: { key: "hunter2" } }).client.mine();
  const [span] = await sdk.spans(1);
  expect(span).toMatchObject({ name: "GET /mine", kind: SpanKind.CLIENT, status: { code: UNSET } });
  expect(span.attributes).toEqual({
    [conventions.ATTR_HTTP_REQUEST_METHOD]: "GET",
    [conventions.ATTR_HTTP_RESPONSE_STATUS_CODE]: 200,
    [conventions.ATTR_SERVER_ADDRESS]: "127.0.0.1",
    [conventions.ATTR_SERVER_PORT]: Number(new URL(server.url).port),
    [conventions.ATTR_URL_FULL]: `${server.url}/mine`,
    [ATTR_URL_TEMPLATE]: "/mine",
  });
});

test("calls to one template are one series, in seconds", async () => {
  await using server = await startLogged(books);
  const { client, metric } = observedClient(server.url);
  const before = performance.now();
  for (const id of [1, 2, 3]) await client.get({ id });
  const seconds = (performance.now() - before) / 1000;
  const { descriptor, dataPoints } = await metric();
  expect(descriptor).toMatchObject({ name: conventions.METRIC_HTTP_CLIENT_REQUEST_DURATION, unit: "s" });
  expect(dataPoints).toMatchObject([{ attributes: { "url.template": "/books/{id}" }, value: { count: 3 } }]);
  expect(dataPoints[0].value.buckets.boundaries).toEqual([
    0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10,
  ]);
  expect(dataPoints[0].value.sum).toBeGreaterThan(0);
  expect(dataPoints[0].value.sum).toBeLessThan(seconds);
});

const halfBody = (response, then?) =>
  response.writeHead(200, { "content-type": "application/json", "content-length": 9 }).write("1", then);

test.each([
  ["a 404", (response) => response.writeHead(404).end(), 404, "404", ERROR],
  ["an undeclared 502", (response) => response.writeHead(502).end("bad"), 502, "502", ERROR],
  ["a broken connection", (response) => response.destroy(), undefined, "network", ERROR],
  ["a body cut short", (response) => halfBody(response, () => response.socket.end()), 200, "network", ERROR],
  ["a timeout within the body", (response) => halfBody(response), 200, "timeout", ERROR, 1500],
  ["a timeout", () => {}, undefined, "timeout", ERROR, 100],
  ["the caller's abort", (_, caller) => caller.abort(), undefined, "aborted", UNSET],
])(
  "%s is recorded once, on the span and the metric",
  async (_, answer, status, errorType, code, timeoutMs?) => {
    const caller = new AbortController();
    const { client, metric } = observedClient(await startPlain((_, response) => answer(response, caller)));
    await client.get({ id: 1 }, { signal: caller.signal, timeoutMs }).catch(() => {});
    const [span] = await sdk.spans(1);
    const { dataPoints } = await metric();
    expect(span.status.code).toBe(code);
    expect(dataPoints).toMatchObject([{ value: { count: 1 } }]);
    for (const { attributes } of [span, dataPoints[0]]) {
      expect([attributes["http.response.status_code"], attributes["error.type"]]).toEqual([
        status,
        errorType,
      ]);
    }
  },
);

test("each retry has a span of its own, and sends that span's context", async () => {
  const sent: string[] = [];
  const url = await startPlain(({ headers }, response) => {
    response.writeHead(sent.push(headers.traceparent) === 1 ? 503 : 204).end();
  });
  await observedClient(url, { retry: { attempts: 2 } }).client.health();
  const spans = await sdk.spans(2);
  expect(spans.map((span) => span.attributes[conventions.ATTR_HTTP_REQUEST_RESEND_COUNT])).toEqual([
    undefined,
    1,
  ]);
  expect(sent.map((header) => header.split("-")[2])).toEqual(spans.map((span) => span.spanContext().spanId));
});

test("the span of a stream ends at its headers, and the stream goes on", async () => {
  await using server = await startLogged(books);
  const lines = unwrap(await observedClient(server.url).client.lines({ end: "well" }));
  expect(lineage(await sdk.spans(1))).toEqual(["root > GET /lines/{end}"]);
  const read = [];
  for await (const line of lines) read.push(line);
  expect(read).toEqual([1, 2]);
});

test("telemetry that throws doesn't fail a call", async () => {
  const fall = () => {
    throw new Error("telemetry fell");
  };
  const tracerWith = (processor) => new NodeTracerProvider({ spanProcessors: [processor] }).getTracer("test");
  const interceptors = [
    openTelemetryClientTracing({ tracer: tracerWith({ onStart: fall }) }),
    openTelemetryClientTracing({
      tracer: tracerWith({ onStart() {}, onEnd: fall }),
      propagator: { inject: fall },
    }),
    openTelemetryClientMetrics({ createHistogram: () => ({ record: fall }) }),
  ];
  await using server = await startLogged(books);
  expect(unwrap(await createClient(api, { baseUrl: server.url, interceptors }).get({ id: 1 }))).toBe(1);
});

test("anything but a meter is refused at start-up", () => {
  expect(() => openTelemetryClientMetrics(new MeterProvider())).toThrow(/takes a Meter/);
});
