// Logic written as Effects, with Effect's own metrics, and its spans in the request's trace.
//
//   npx tsx examples/effect/main.ts
//   curl localhost:8080/books/1 localhost:8080/books/2 localhost:8080/metrics

import { ConsoleSpanExporter, NodeTracerProvider, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-node";
import { Effect, ManagedRuntime, Metric } from "effect";
import { fail, ok } from "tapir-ts";
import { effectLogic, effectMetrics } from "tapir-ts/effect";
import { openTelemetryTracing } from "tapir-ts/opentelemetry";
import { implement, serve } from "tapir-ts/server";
import { api } from "./api.js";
import { Shelf, shelfInMemory } from "./shelf.js";

new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(new ConsoleSpanExporter())] }).register();

const runtime = ManagedRuntime.make(shelfInMemory);
// Builds the layer now, so that one that fails stops the start-up.
await runtime.context();
const logic = effectLogic(runtime);

const found = Metric.counter("books_found_total", {
  description: "Books that were found.",
  incremental: true,
});

const books = implement(api, {
  get: logic(({ id }) =>
    Effect.gen(function* () {
      const shelf = yield* Shelf;
      const book = yield* shelf.find(id);
      yield* Metric.update(found, 1);
      return ok(book);
    }).pipe(Effect.catchTag("NoSuchBook", () => Effect.fail(fail(404, { message: `no book ${id}` })))),
  ),
});

const metrics = effectMetrics();
await serve({
  endpoints: [books, metrics.endpoint],
  interceptors: [openTelemetryTracing({ ignoreEndpoints: [metrics.endpoint] }), metrics.interceptor()],
  host: "127.0.0.1",
  port: Number(process.env.PORT ?? 8080),
  onClosed: () => runtime.dispose(),
});
