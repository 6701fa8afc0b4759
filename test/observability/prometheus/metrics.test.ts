import { Counter, Histogram, openMetricsContentType, Registry, register } from "prom-client";
import { metric } from "tapir-ts/metrics";
import { toOpenApi } from "tapir-ts/openapi";
import { openTelemetryTracing } from "tapir-ts/opentelemetry";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { expect, onTestFinished, test } from "vitest";
import { start, WAYS } from "../../support/server.js";
import { measuredApi, open, patiently, signedIn } from "../metrics/measured-api.js";
import { parseScrape } from "../metrics/readers.js";
import { TRACE_ID, traceparent, useTraceSdk } from "../opentelemetry/sdk.js";

useTraceSdk();

const ONE_BOOK = 'tapir_request_total{path="/books/{id}",method="GET",status="2xx"} 1\n';
const fresh = (options?) => prometheusMetrics({ registry: new Registry(), ...options });

async function measured(metrics, outer = []) {
  const logic = measuredApi();
  const server = await start([logic.endpoints, metrics.endpoint], {
    interceptors: [...outer, metrics.interceptor()],
  });
  return { ...server, ...logic, scrape: async () => (await server.get("/metrics")).text };
}

test("with no options, prom-client's global registry is served at /metrics", async () => {
  onTestFinished(() => register.clear());
  new Counter({ name: "jobs_total", help: "Jobs." }).inc(3);
  await using server = await measured(prometheusMetrics());
  await server.get("/books/1");
  const { headers, text } = await server.get("/metrics");
  expect(headers["content-type"]).toBe("text/plain; version=0.0.4; charset=utf-8");
  expect(text).toContain("jobs_total 3\n");
  expect(text).toContain(ONE_BOOK);
  expect(await register.metrics()).toBe(text);
});

test.each([
  ["shop", "shop_request_active"],
  ["", "request_active"],
])("the namespace %j gives %s", async (namespace, name) => {
  await using server = await measured(fresh({ namespace }));
  await server.get("/books/1");
  expect(parseScrape(await server.scrape())[0].name).toBe(name);
});

test("a histogram has the lines that prom-client's own would have", async () => {
  const buckets = [1e-9, 60, 120];
  const metrics = fresh({ buckets, labels: { forRequest: {}, forResponse: {} } });
  await using server = await measured(metrics);
  await server.get("/books/1");
  const ours = parseScrape(await server.scrape()).filter(({ labels }) => labels.phase === "body");

  const registry = new Registry();
  const name = "tapir_request_duration_seconds";
  const theirs = new Histogram({ name, help: "-", buckets, labelNames: ["phase"], registers: [registry] });
  theirs.observe({ phase: "body" }, ours.at(-2).value);
  expect(ours).toEqual(parseScrape(await registry.metrics()));
  expect(ours.slice(0, 4).map(({ value }) => value)).toEqual([0, 1, 1, 1]);
});

test.each(WAYS)("under %s, a moved and guarded endpoint counts neither scrapes nor refusals", async (way) => {
  const metrics = fresh({ path: "/internal/stats" });
  await using server = await start(signedIn.protect(metrics.endpoint), {
    way,
    interceptors: [metrics.interceptor()],
  });
  const scrape = (token) => server.get("/internal/stats", { headers: { authorization: `Bearer ${token}` } });
  expect((await server.get("/internal/stats")).status).toBe(401);
  expect((await scrape("wrong")).status).toBe(403);
  expect((await scrape("secret")).text).toContain("# TYPE tapir_request_total counter");
  expect(parseScrape((await scrape("secret")).text)).toEqual([]);
});

test("the endpoint is hidden from the docs", () => {
  expect(toOpenApi(fresh().endpoint, { title: "Books", version: "1" }).paths).toEqual({});
});

test("two instances on one registry add up", async () => {
  const registry = new Registry();
  await using first = await measured(prometheusMetrics({ registry, runtime: true }));
  await using second = await measured(prometheusMetrics({ registry, runtime: true }));
  await first.get("/books/1");
  await second.get("/books/1");
  expect(await first.scrape()).toContain(ONE_BOOK.replace("} 1", "} 2"));
});

test("runtime: true adds Node's own metrics", async () => {
  await using plain = await measured(fresh());
  await using server = await measured(fresh({ runtime: true }));
  expect(await server.scrape()).toMatch(/^nodejs_heap_size_used_bytes \d+$/m);
  expect(await plain.scrape()).not.toContain("nodejs_");
});

test("a registry's default labels, a custom metric and awkward label values reach the scrape", async () => {
  const registry = new Registry();
  registry.setDefaultLabels({ zone: "a" });
  const counter = new Counter({
    name: "answers_total",
    help: "-",
    labelNames: ["code"],
    registers: [registry],
  });
  const answers = metric(counter, () => ({
    onResponseHeaders: (_endpoint, { status }) => counter.inc({ code: status }),
  }));
  const labels = { forRequest: { note: () => 'a"b\\c\nd' } };
  await using server = await measured(prometheusMetrics({ registry, labels }).addCustom(answers));
  await server.get("/books/1");
  const text = await server.scrape();
  expect(text).toContain('answers_total{code="200",zone="a"} 1\n');
  expect(text).toContain(String.raw`tapir_request_total{note="a\"b\\c\nd",status="2xx",zone="a"} 1`);
});

test("a default label doesn't replace a value of false or 0, ours or the user's", async () => {
  const registry = new Registry();
  registry.setDefaultLabels({ cached: "unknown", shard: "none" });
  new Counter({ name: "jobs_total", help: "-", labelNames: ["shard"], registers: [registry] }).inc({
    shard: 0,
  });
  const labels = { forRequest: { cached: () => false, shard: () => 0 } };
  await using server = await measured(prometheusMetrics({ registry, labels }));
  await server.get("/books/1");
  const text = await server.scrape();
  expect(text).toContain('tapir_request_total{cached="false",shard="0",status="2xx"} 1\n');
  expect(text).toContain('jobs_total{shard="0",cached="unknown"} 1\n');
  const json = (await registry.getMetricsAsJSON()).find(({ name }) => name === "tapir_request_total");
  expect(json.values[0].labels).toEqual({ cached: "false", shard: "0", status: "2xx" });
});

test("counting goes on after resetMetrics(), and a request in flight still brings the gauge to zero", async () => {
  const metrics = fresh();
  await using server = await measured(metrics);
  await server.get("/books/1");
  open(`${server.url}/waits`);
  await server.waiting(1);
  metrics.registry.resetMetrics();
  server.release();
  await server.get("/books/1");
  await expect
    .poll(server.scrape, patiently)
    .toContain('tapir_request_active{path="/waits",method="GET"} 0\n');
  expect(await server.scrape()).toContain(ONE_BOOK);
});

test.each([
  ["the option", () => fresh({ openMetrics: true })],
  ["the registry", () => prometheusMetrics({ registry: new Registry(openMetricsContentType) })],
])("with OpenMetrics set by %s, the durations of a sampled trace have exemplars", async (_how, make) => {
  const metrics = make();
  await using server = await measured(metrics, [openTelemetryTracing()]);
  await server.get("/books/1", { headers: { traceparent } });
  await server.get("/health", { headers: { traceparent: traceparent.replace(/01$/, "00") } });
  // In an OpenMetrics registry, this renames the counters in place.
  await metrics.registry.metrics();
  const { headers, text } = await server.get("/metrics");
  expect(headers["content-type"]).toBe(openMetricsContentType);
  expect(text).toContain(`# TYPE tapir_request counter\n${ONE_BOOK}`);
  const plain = await server.get("/metrics", { headers: { accept: "text/plain" } });
  expect(plain.text).toContain(`# TYPE tapir_request_total counter\n${ONE_BOOK}`);
  const exemplars = text.matchAll(/path="(.*?)".*phase="(\w+)".* # \{trace_id="(\w+)"\}/g);
  expect(Array.from(exemplars, (found) => found.slice(1))).toEqual([
    ["/books/{id}", "headers", TRACE_ID],
    ["/books/{id}", "body", TRACE_ID],
  ]);
});

test("a name that another metric has taken is refused at start-up", () => {
  const registry = new Registry();
  registry.registerMetric(new Counter({ name: "tapir_request_total", help: "-", registers: [] }));
  expect(() => prometheusMetrics({ registry })).toThrow(
    "already has another metric named tapir_request_total",
  );
});

test.each([
  [{ namespace: "my-shop" }, 'The namespace "my-shop"'],
  [{ buckets: [] }, "buckets must be finite numbers"],
  [{ buckets: [1, 1] }, "not [1,1]"],
  [{ buckets: [1, Infinity] }, "not [1,Infinity]"],
  [{ path: "metrics" }, "must start with a slash"],
  [{ registry: {} }, "a Registry of prom-client"],
  [
    { labels: { forRequest: { "x-tenant": () => "" } } },
    "labels.forRequest.x-tenant can't be a label's name",
  ],
  [{ labels: { forRequest: { le: () => "" } } }, 'the name "le" is already in use'],
])("%j is refused at start-up", (options, message) => {
  expect(() => fresh(options)).toThrow(message);
});

test.each([[{}], [new Counter({ name: "bare_total", help: "-", registers: [] })]])(
  "addCustom refuses what is not a metric",
  (given) => expect(() => fresh().addCustom(given)).toThrow("addCustom() takes metrics"),
);
