import tracer from "dd-trace";
import { StatsD } from "hot-shots";
import { endpoint, fail, json, ok } from "tapir-ts";
import { datadogMetrics, datadogTracing } from "tapir-ts/datadog";
import { metric } from "tapir-ts/metrics";
import { implement, serve } from "tapir-ts/server";
import * as z from "zod";

const api = {
  get: endpoint
    .get("/books/{id}", { id: z.int() })
    .out(json(z.object({ title: z.string() })))
    .errorOut(404),
  health: endpoint.get("/health"),
};

const books = implement(api, {
  get: ({ id }) => (id === 1 ? ok({ title: "Flatland" }) : fail(404)),
  health: () => ok(),
});

const statsd = new StatsD({
  // Without a buffer, each request would cost five packets.
  maxBufferSize: 1432,
  errorHandler: (error) => console.error("DogStatsD:", error.message),
});

const misses = metric(statsd, (_request, client) => ({
  onResponseHeaders(matched, response) {
    if (matched && response.status === 404) client.increment("bookshop.misses");
  },
}));

const ignoring = { ignoreEndpoints: [api.health] };
const server = await serve({
  endpoints: books,
  interceptors: [
    datadogTracing(tracer, ignoring),
    datadogMetrics(statsd).addCustom(misses).interceptor(ignoring),
  ],
  host: "127.0.0.1",
  port: Number(process.env.PORT ?? 8080),
});

// The client last, so that it sends what the last requests left in its buffer.
async function stop() {
  await server.close();
  statsd.close();
}
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => void stop());
