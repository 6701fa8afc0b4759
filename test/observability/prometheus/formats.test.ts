import { once } from "node:events";
import { createServer } from "node:http";
import { text as readText } from "node:stream/consumers";
import {
  Counter,
  Histogram,
  openMetricsContentType,
  Pushgateway,
  prometheusContentType,
  Registry,
} from "prom-client";
import { effectMetrics } from "tapir-ts/effect";
import { openTelemetryTracing } from "tapir-ts/opentelemetry";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { expect, onTestFinished, test } from "vitest";
import { start } from "../../support/server.js";
import { measuredApi } from "../metrics/measured-api.js";
import { traceparent, useTraceSdk } from "../opentelemetry/sdk.js";

useTraceSdk();

const [TEXT, OPEN] = [prometheusContentType, openMetricsContentType];
const PROMETHEUS_2 =
  "application/openmetrics-text;version=1.0.0,application/openmetrics-text;version=0.0.1;q=0.75,text/plain;version=0.0.4;q=0.5,*/*;q=0.1";

// What is asked for, and the answer with OpenMetrics off and on.
test.each([
  [undefined, TEXT, OPEN],
  ["*/*", TEXT, OPEN],
  [PROMETHEUS_2, TEXT, OPEN],
  ["text/plain", TEXT, TEXT],
  ["text/plain;version=1.0.0", TEXT, TEXT],
  ["text/plain;version=1.0.0;escaping=allow-utf-8;q=0.5,*/*;q=0.4", TEXT, TEXT],
  ["text/plain; version=0.0.4; q=1, */*; q=0.1", TEXT, TEXT],
  ["application/openmetrics-text;version=0.0.1", OPEN, OPEN],
  ["application/openmetrics-text;q=0,*/*", TEXT, TEXT],
  ["application/vnd.google.protobuf;proto=io.prometheus.client.MetricFamily;encoding=delimited", TEXT, TEXT],
  ["?", TEXT, TEXT],
])("Accept: %s gets a format that the scraper reads", async (accept, ...expected) => {
  const fresh = (openMetrics) => prometheusMetrics({ registry: new Registry(), openMetrics });
  for (const [index, metrics] of [fresh(false), fresh(true), effectMetrics()].entries()) {
    await using server = await start(metrics.endpoint);
    const { status, headers, text } = await server.get("/metrics", { headers: accept && { accept } });
    const format = expected[index] ?? TEXT;
    expect([status, headers["content-type"], headers.vary]).toEqual([200, format, "Accept"]);
    expect(text.endsWith("# EOF\n")).toBe(format === OPEN);
  }
});

test("with OpenMetrics on, a counter has one name in both formats", async () => {
  const metrics = prometheusMetrics({ registry: new Registry(), openMetrics: true });
  for (const name of ["jobs", "mails_total"])
    new Counter({ name, help: "-", registers: [metrics.registry] }).inc();
  await using server = await start(metrics.endpoint);
  for (const accept of [TEXT, OPEN]) {
    const { text } = await server.get("/metrics", { headers: { accept } });
    expect(text.match(/^\w+ 1$/gm)).toEqual(["jobs_total 1", "mails_total 1"]);
  }
});

test("with OpenMetrics on, a push is plain text, and a metric of the user's can still have exemplars", async () => {
  const metrics = prometheusMetrics({ registry: new Registry(), openMetrics: true });
  const { registry } = metrics;
  const sizes = new Histogram({
    name: "sizes",
    help: "-",
    buckets: [5],
    enableExemplars: true,
    registers: [registry],
  });
  sizes.observe({ value: 1, exemplarLabels: { order: "7" } });
  await using server = await start([measuredApi().endpoints, metrics.endpoint], {
    interceptors: [openTelemetryTracing(), metrics.interceptor()],
  });
  await server.get("/books/1", { headers: { traceparent } });
  expect((await server.get("/metrics")).text).toContain('sizes_bucket{le="5"} 1 # {order="7"} 1 ');

  let pushed;
  const gateway = createServer((request, response) => {
    void readText(request).then((body) => response.end(void (pushed = body)));
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void gateway.close());
  await once(gateway, "listening");
  await new Pushgateway(`http://127.0.0.1:${gateway.address().port}`, {}, registry).push({
    jobName: "books",
  });
  expect(pushed).toContain("# TYPE tapir_request_total counter\n");
  expect(pushed).not.toMatch(/# EOF| # \{/);
  expect(registry.contentType.split("; ").sort()).toEqual(TEXT.split("; ").sort());

  registry.setContentType(OPEN);
  expect(registry.contentType).toBe(OPEN);
});
