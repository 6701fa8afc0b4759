import { Gauge, register } from "prom-client";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { afterEach, describe, expect, test, vi } from "vitest";
import { start } from "../../support/server.js";
import { measuredApi } from "../metrics/measured-api.js";

// The package needs Node 22. CI runs this file there too.
const successor = Number.parseInt(process.versions.node, 10) >= 22 && (await import("@prometheus-io/client"));

async function scrapeAfterOneRequest(metrics) {
  await using server = await start([measuredApi().endpoints, metrics.endpoint], {
    interceptors: [metrics.interceptor()],
  });
  await server.get("/books/1");
  return (await server.get("/metrics")).text;
}

const ONE_BOOK = 'tapir_request_total{path="/books/{id}",method="GET",status="2xx"';

describe.skipIf(!successor)("@prometheus-io/client", () => {
  afterEach(() => {
    for (const each of [register, successor.register]) each.clear();
    vi.restoreAllMocks();
  });

  test("with no options, a scrape shows the global registries of both packages", async () => {
    const metrics = prometheusMetrics();
    successor.register.setDefaultLabels({ zone: "a" });
    new successor.Counter({ name: "jobs_total", help: "-" }).inc(3);
    new successor.Histogram({ name: "sizes", help: "-", buckets: [5], labelNames: ["kind"] }).observe(
      { kind: "x" },
      1,
    );
    new Gauge({ name: "queue", help: "-" }).set(2);
    const text = await scrapeAfterOneRequest(metrics);
    for (const line of [
      'jobs_total{zone="a"} 3',
      'sizes_count{kind="x",zone="a"} 1',
      "queue 2",
      `${ONE_BOOK}} 1`,
    ])
      expect(text).toContain(`\n${line}\n`);
  });

  test("a name that both have is shown once, with one warning", async () => {
    const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    new Gauge({ name: "queue", help: "-" }).set(2);
    new successor.Gauge({ name: "queue", help: "-" }).set(5);
    await scrapeAfterOneRequest(prometheusMetrics());
    expect((await scrapeAfterOneRequest(prometheusMetrics())).match(/^queue .*/gm)).toEqual(["queue 2"]);
    expect(warn.mock.calls).toEqual([[expect.stringContaining("a metric named queue"), "TapirWarning"]]);
  });

  test("its registry takes our metrics, Node's and exemplars, and renders them itself", async () => {
    const registry = new successor.Registry();
    new successor.Gauge({ name: "elsewhere", help: "-" }).set(1);
    const metrics = prometheusMetrics({ registry, runtime: true, openMetrics: true });
    const jobs = new successor.Counter({
      name: "jobs_total",
      help: "-",
      enableExemplars: true,
      registers: [registry],
    });
    jobs.inc({ value: 3, exemplarLabels: { order: "7" } });
    const text = await scrapeAfterOneRequest(metrics);
    expect(text).toContain('\njobs_total 3 # {order="7"} 3 ');
    expect(text).toMatch(/^nodejs_heap_size_used_bytes \d+$/m);
    expect(text).not.toContain("elsewhere");
    for (const each of [text, await registry.metrics()]) expect(each).toContain(`${ONE_BOOK}} 1\n`);
  });
});
