import tracer from "dd-trace";
import { StatsD } from "hot-shots";
import { fail, ok } from "tapir-ts";
import { datadogMetrics, datadogTracing } from "tapir-ts/datadog";
import { metric } from "tapir-ts/metrics";
import { implement, serve } from "tapir-ts/server";
import { api } from "./api.js";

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
await serve({
  endpoints: books,
  interceptors: [
    datadogTracing(tracer, ignoring),
    datadogMetrics(statsd).addCustom(misses).interceptor(ignoring),
  ],
  host: "127.0.0.1",
  port: Number(process.env.PORT ?? 8080),
  // Sends what the last requests left in the client's buffer.
  onClosed: () => new Promise((resolve) => statsd.close(resolve)),
});
