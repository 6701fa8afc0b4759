import { spawnSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { Context, Metric } from "effect";
import { Registry } from "prom-client";
import { effectMetrics } from "tapir-ts/effect";
import { openTelemetryTracing } from "tapir-ts/opentelemetry";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { start } from "../../support/server.js";
import { startChild } from "../child-process.js";
import { measuredApi } from "../metrics/measured-api.js";
import { TRACE_ID, traceparent, useTraceSdk } from "../opentelemetry/sdk.js";
import { prometheus, promtool, slowly, startPrometheus } from "./prometheus-server.js";

useTraceSdk();

const EXAMPLE = "examples/prometheus";

/** Prometheus with the example's own configuration, but for its targets and its pace. */
async function scraping(urls) {
  const config = parse(await readFile(`${EXAMPLE}/prometheus.yml`, "utf8"));
  config.global.scrape_interval = "1s";
  config.scrape_configs[0].static_configs = [{ targets: urls.map((url) => new URL(url).host) }];
  return startPrometheus({
    "prometheus.yml": config,
    "rules.yml": await readFile(`${EXAMPLE}/rules.yml`, "utf8"),
  });
}

test.skipIf(!prometheus)(
  "Prometheus counts exactly what was sent to two instances",
  { timeout: 120_000 },
  async () => {
    await using first = await startChild(`${EXAMPLE}/main.ts`);
    await using second = await startChild(`${EXAMPLE}/main.ts`);
    const metrics = prometheusMetrics({
      registry: new Registry(),
      namespace: "open",
      openMetrics: true,
      runtime: true,
    });
    await using traced = await start([measuredApi().endpoints, metrics.endpoint], {
      interceptors: [openTelemetryTracing(), metrics.interceptor()],
    });
    await using server = await scraping([first.url, second.url, traced.url]);

    const sent = { "/books/1": 21, "/books/9": 5, "/broken": 3, "/nowhere": 2, "/health": 4 };
    for (const [path, count] of Object.entries(sent))
      for (let index = 0; index < count; index++) await fetch((index % 2 ? first : second).url + path);
    await traced.get("/books/1", { headers: { traceparent } });

    const expected = { "/books/{id} 2xx": 21, "/books/{id} 4xx": 5, "/broken 5xx": 3, "unmatched 4xx": 2 };
    await expect
      .poll(() => server.query("sum by (path, status) (tapir_request_total) > 0"), slowly)
      .toEqual(expected);
    const timed = 'sum by (path, status) (tapir_request_duration_seconds_bucket{phase="body",le="+Inf"})';
    expect(await server.query(timed)).toEqual(expected);
    expect(await server.query("sum by (class) (bookshop_exceptions_total)")).toEqual({ RangeError: 3 });
    expect(await server.query("sum(tapir_request_active)")).toEqual({ "": 0 });

    // The third target speaks OpenMetrics. It is here because a second Prometheus would be slow to start.
    await expect.poll(() => server.query("sum(open_request_total)"), slowly).toEqual({ "": 1 });
    await expect
      .poll(
        () => server.ask("query_exemplars", { query: 'open_request_duration_seconds_bucket{phase="body"}' }),
        slowly,
      )
      .toMatchObject([{ exemplars: [{ labels: { trace_id: TRACE_ID } }] }]);
  },
);

describe.skipIf(!promtool)("promtool", () => {
  function run(command, input?) {
    const { status, stdout, stderr } = spawnSync(promtool, command.split(" "), { input, encoding: "utf8" });
    return status === 0 ? "passed" : stdout + stderr;
  }

  test("the example's configuration and rules are valid", () => {
    expect(run(`check config ${EXAMPLE}/prometheus.yml`)).toBe("passed");
  });

  test.each([
    [
      "prometheusMetrics, with Node's own",
      () => prometheusMetrics({ registry: new Registry(), runtime: true }),
    ],
    ["effectMetrics", () => effectMetrics({ context: Context.make(Metric.MetricRegistry, new Map()) })],
  ])("check metrics passes on %s", async (_name, make) => {
    const metrics = make();
    await using server = await start([measuredApi().endpoints, metrics.endpoint], {
      interceptors: [metrics.interceptor()],
    });
    for (const path of ["/books/1", "/files/a/b", "/throws", "/nowhere"]) await server.get(path);
    const { text } = await server.get("/metrics");
    expect(text).toContain("tapir_request_duration_seconds_bucket{");
    expect(run("check metrics", text)).toBe("passed");
  });
});
