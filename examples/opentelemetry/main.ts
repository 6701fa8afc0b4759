// Two services in one process: a shop that asks a warehouse. Each request to the shop is one trace.
//
//   npx tsx examples/opentelemetry/main.ts
//   curl localhost:8080/offers/1
//
// Spans are printed as they end, and metrics each minute and at Ctrl-C.

import { metrics, trace } from "@opentelemetry/api";
import { fail, ok } from "tapir-ts";
import { createClient } from "tapir-ts/client";
import { metric } from "tapir-ts/metrics";
import {
  openTelemetryClientMetrics,
  openTelemetryClientTracing,
  openTelemetryMetrics,
  openTelemetryTracing,
} from "tapir-ts/opentelemetry";
import { handle, serve } from "tapir-ts/server";
import { api } from "./api.js";
import { startTelemetry } from "./telemetry.js";

const telemetry = startTelemetry();
const tracer = trace.getTracer("bookshop");
const meter = metrics.getMeter("bookshop");

const misses = metric(meter.createCounter("bookshop.misses"), (_request, counter) => ({
  onResponseHeaders(matched, response) {
    if (matched && response.status === 404) counter.add(1, { "http.route": matched.definition.pathTemplate });
  },
}));

// Tracing goes first, so that its span covers the others' work.
const interceptors = [openTelemetryTracing(), openTelemetryMetrics(meter).addCustom(misses).interceptor()];

const copies = new Map([
  [1, 3],
  [2, 0],
]);

const warehouse = await serve({
  endpoints: handle(api.stock, ({ id }) =>
    tracer.startActiveSpan("count copies", (span) => {
      const count = copies.get(id);
      span.end();
      return count === undefined ? fail(404) : ok(count);
    }),
  ),
  interceptors,
  host: "127.0.0.1",
  port: 0,
  logger: false,
  // The shop closes it, since the shop's last requests still need it.
  shutdown: { signals: [] },
});

const askWarehouse = createClient(api.stock, {
  baseUrl: warehouse.url,
  interceptors: [openTelemetryClientTracing(), openTelemetryClientMetrics(meter)],
});

await serve({
  endpoints: handle(api.offer, async ({ id }, { log, signal }) => {
    log.info({ id }, "asking the warehouse");
    const result = await askWarehouse({ id }, { signal });
    return result.ok ? ok({ id, available: result.value > 0 }) : fail(404);
  }),
  interceptors,
  host: "127.0.0.1",
  port: Number(process.env.PORT ?? 8080),
  // The exporters last, so that they lose nothing.
  onClosed: () => warehouse.close().finally(telemetry.shutdown),
});
