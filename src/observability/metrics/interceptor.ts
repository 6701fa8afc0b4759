import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import { type Interceptor, watching } from "../../endpoint/shared/interceptor.js";
import { isOperational } from "../../endpoint/shared/operational.js";
import { compileIgnored, type IgnoreOptions } from "../ignored.js";
import { checkMetrics, logFailure, type Metric, type Observer } from "./metric.js";

/** Runs metrics for each request. One that throws is logged, and changes neither the response nor the others. */
export function metricsInterceptor(metrics: readonly Metric[], options: IgnoreOptions = {}): Interceptor {
  checkOptionNames("A metrics interceptor", options, { ignoreEndpoints: true });
  const all = checkMetrics(metrics, "metricsInterceptor() takes an array of metrics");
  const isIgnored = compileIgnored(options.ignoreEndpoints);
  const prepared = new Map<AnyEndpoint | undefined, readonly Observer[]>();

  function prepare(endpoint: AnyEndpoint | undefined): readonly Observer[] {
    const skipped = isIgnored(endpoint) || isOperational(endpoint);
    const observers = skipped ? [] : all.map((metric) => metric["~prepare"](endpoint));
    prepared.set(endpoint, observers);
    return observers;
  }

  prepare(undefined);
  return {
    name: "metrics",
    prepare,
    intercept: watching((exchange) => {
      for (const observe of prepared.get(exchange.endpoint) ?? prepare(exchange.endpoint)) {
        try {
          observe(exchange);
        } catch (error) {
          logFailure(exchange.log, error);
        }
      }
    }),
  };
}
