// Two services in one process: a shop that asks a warehouse. Each request to the shop is one trace.
//
//   npx tsx examples/opentelemetry/main.ts
//   curl localhost:8080/offers/1
//
// Spans are printed as they end, and metrics each minute and at Ctrl-C.

import { metrics, trace } from "@opentelemetry/api";
import { endpoint, fail, json, ok } from "tapir-ts";
import { createClient } from "tapir-ts/client";
import { metric } from "tapir-ts/metrics";
import {
  openTelemetryClientMetrics,
  openTelemetryClientTracing,
  openTelemetryMetrics,
  openTelemetryTracing,
} from "tapir-ts/opentelemetry";
import { handle, serve } from "tapir-ts/server";
import * as z from "zod";
import { startTelemetry } from "./telemetry.js";

const telemetry = startTelemetry();
const tracer = trace.getTracer("bookshop");
const meter = metrics.getMeter("bookshop");

const stock = endpoint.get("/stock/{id}", { id: z.int() }).name("stock").out(json(z.int())).errorOut(404);
const offer = endpoint
  .get("/offers/{id}", { id: z.int() })
  .name("offer")
  .out(json(z.object({ id: z.int(), available: z.boolean() })))
  .errorOut(404);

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
  endpoints: handle(stock, ({ id }) =>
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
});

const askWarehouse = createClient(stock, {
  baseUrl: warehouse.url,
  interceptors: [openTelemetryClientTracing(), openTelemetryClientMetrics(meter)],
});

const shop = await serve({
  endpoints: handle(offer, async ({ id }, { log, signal }) => {
    log.info({ id }, "asking the warehouse");
    const result = await askWarehouse({ id }, { signal });
    return result.ok ? ok({ id, available: result.value > 0 }) : fail(404);
  }),
  interceptors,
  host: "127.0.0.1",
  port: Number(process.env.PORT ?? 8080),
});

// The shop first, since its last requests need the warehouse, and the exporters last, so that they lose nothing.
async function stop() {
  await shop.close();
  await warehouse.close();
  await telemetry.shutdown();
}
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => void stop());
