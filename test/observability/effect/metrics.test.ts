import { Effect, Layer, ManagedRuntime, Metric } from "effect";
import { effectMetrics } from "tapir-ts/effect";
import { metric } from "tapir-ts/metrics";
import { expect, test } from "vitest";
import { start } from "../../support/server.js";
import { measuredApi, signedIn } from "../metrics/measured-api.js";
import { parseScrape } from "../metrics/readers.js";

const measured = (metrics) =>
  start([measuredApi().endpoints, metrics.endpoint], { interceptors: [metrics.interceptor()] });

test("requests are in Effect's default registry, and the endpoint serves the user's metrics too", async () => {
  const answers = metric(Metric.counter("answers_total"), (_request, counter) => ({
    onResponseHeaders: () => Effect.runSync(Metric.update(counter, 1)),
  }));
  await using server = await measured(effectMetrics().addCustom(answers));
  await server.get("/books/1");
  const { headers, text } = await server.get("/metrics");
  expect(headers["content-type"]).toBe("text/plain; version=0.0.4; charset=utf-8");
  expect(text).toContain("answers_total 1\n");
  expect(
    Effect.runSync(Metric.snapshot).filter(
      ({ id, state }) => id === "tapir_request_total" && state.count > 0,
    ),
  ).toMatchObject([
    {
      type: "Counter",
      attributes: { path: "/books/{id}", method: "GET", status: "2xx" },
      state: { count: 1 },
    },
  ]);
});

test("a runtime's own registry and attributes, the namespace and the buckets are used", async () => {
  const runtime = ManagedRuntime.make(
    Layer.mergeAll(
      Layer.succeed(Metric.MetricRegistry)(new Map()),
      Layer.succeed(Metric.CurrentMetricAttributes)({ zone: "a" }),
    ),
  );
  await using server = await measured(
    effectMetrics({ context: await runtime.context(), namespace: "shop", buckets: [1e-9, 60] }),
  );
  await server.get("/books/1");
  const buckets = parseScrape((await server.get("/metrics")).text).filter(
    ({ name, labels }) => name === "shop_request_duration_seconds_bucket" && labels.phase === "body",
  );
  expect(buckets.map(({ labels, value }) => `${labels.zone} ${labels.le} ${value}`)).toEqual([
    "a 1e-9 0",
    "a 60 1",
    "a +Inf 1",
  ]);
  expect(Effect.runSync(Metric.dump)).not.toContain("shop_");
  expect(() => effectMetrics({ context: runtime })).toThrow("pass await runtime.context()");
});

test("the endpoint can be moved and guarded, and doesn't count itself", async () => {
  const metrics = effectMetrics({ namespace: "moved", path: "/stats" });
  await using server = await start(signedIn.protect(metrics.endpoint), {
    interceptors: [metrics.interceptor()],
  });
  expect((await server.get("/stats")).status).toBe(401);
  const { status, text } = await server.get("/stats", { headers: { authorization: "Bearer secret" } });
  expect(status).toBe(200);
  expect(text).not.toContain("moved_");
});
