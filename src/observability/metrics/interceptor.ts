import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import { compileIgnored, type IgnoreOptions } from "../../endpoint/shared/ignored.js";
import { type Exchange, type Interceptor, watching } from "../../endpoint/shared/interceptor.js";
import { checkMetrics, type Metric, type Observer } from "./metric.js";

/**
 * Runs metrics for each request. One that throws is logged, and changes neither the response nor the others.
 *
 * @example
 * ```ts
 * import { metric, metricsInterceptor } from "tapir-ts/metrics";
 *
 * const counts = { abandoned: 0 };
 * const interceptor = metricsInterceptor([metric(counts, () => ({ onAbort: () => counts.abandoned++ }))]);
 * ```
 */
export function metricsInterceptor(metrics: readonly Metric[], options: IgnoreOptions = {}): Interceptor {
  checkOptionNames("A metrics interceptor", options, { ignoreEndpoints: true });
  const all = checkMetrics(metrics, "metricsInterceptor() takes an array of metrics");
  const isIgnored = compileIgnored(options.ignoreEndpoints);
  const prepared = new Map<AnyEndpoint | undefined, Observer>();

  function prepare(endpoint: AnyEndpoint | undefined): Observer {
    const observer = together(isIgnored(endpoint) ? [] : all.map((metric) => metric["~prepare"](endpoint)));
    prepared.set(endpoint, observer);
    return observer;
  }

  const observe = (exchange: Exchange, elapsedMs = 0) =>
    (prepared.get(exchange.endpoint) ?? prepare(exchange.endpoint))(exchange, elapsedMs);

  prepare(undefined);
  return { name: "metrics", prepare, observe, intercept: watching(observe) };
}

function together(observers: readonly Observer[]): Observer {
  const [first, second] = observers;
  if (first && !second) return first;
  return (exchange, elapsedMs) => {
    for (const observe of observers) observe(exchange, elapsedMs);
  };
}
