// A service that Prometheus scrapes, with a metric of its own beside the default ones.
//
//   PORT=8080 npx tsx examples/prometheus/main.ts
//   PORT=8081 npx tsx examples/prometheus/main.ts
//   prometheus --config.file=examples/prometheus/prometheus.yml --storage.tsdb.path="$(mktemp -d)"
//   curl localhost:8080/books/1 localhost:8081/books/9
//
// Then ask http://localhost:9090 for: sum by (path, status) (tapir_request_total)
//
// rules.yml and dashboard.json are made from api.ts. In this folder:
//
//   tapir-ts monitoring api.ts --selector job=bookshop --out .

import { Counter } from "prom-client";
import { auth, endpoint, fail, ok } from "tapir-ts";
import { metric } from "tapir-ts/metrics";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { guard, implement, serve } from "tapir-ts/server";
import { api } from "./api.js";

const books = implement(api, {
  get: ({ id }) => (id === 1 ? ok({ title: "Flatland" }) : fail(404)),
  broken: () => {
    throw new RangeError("the shelf fell over");
  },
  health: () => ok(),
});

const exceptions = metric(
  new Counter({ name: "bookshop_exceptions_total", help: "Exceptions by class.", labelNames: ["class"] }),
  (_request, counter) => ({
    onException: (_endpoint, error) => counter.inc({ class: error.name }),
  }),
);

const metrics = prometheusMetrics({ runtime: true }).addCustom(exceptions);

// prometheus.yml sends this token.
const scraper = guard(endpoint.securityIn({ token: auth.bearer() }).errorOut(401), ({ token }) =>
  token === "scrape-secret" ? ok() : fail(401),
);

await serve({
  endpoints: [books, scraper.protect(metrics.endpoint)],
  interceptors: [metrics.interceptor({ ignoreEndpoints: [api.health] })],
  host: "127.0.0.1",
  port: Number(process.env.PORT ?? 8080),
});
