import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import type { Logger, ServerRequest } from "../../endpoint/shared/context.js";
import type { Ending, Exchange, ServerResponse } from "../../endpoint/shared/interceptor.js";

/** What a metric hears of one request. Exactly one of the last three fires. `endpoint` is undefined if none matched. */
export interface MetricCallbacks {
  /** The request has matched an endpoint. */
  onEndpointRequest?(endpoint: AnyEndpoint): unknown;
  /** The response's headers go out. */
  onResponseHeaders?(endpoint: AnyEndpoint | undefined, response: ServerResponse): unknown;
  /** The last byte is written, also of a lazy body. */
  onResponseBody?(endpoint: AnyEndpoint | undefined, response: ServerResponse): unknown;
  /** A guard, the logic or the body threw. */
  onException?(endpoint: AnyEndpoint | undefined, error: Error): unknown;
  /** The client went away. */
  onAbort?(endpoint: AnyEndpoint | undefined): unknown;
}

/** Starts to measure one exchange, whose request arrived `elapsedMs` ago. It never throws. */
export type Observer = (exchange: Exchange, elapsedMs: number) => void;

/** Something that is measured for each request. `metric()` makes one. */
export interface Metric {
  /** Does the work that depends only on the endpoint. */
  "~prepare"(endpoint: AnyEndpoint | undefined): Observer;
}

/**
 * A metric of your own. `onRequest` runs as each request arrives, and is handed `instrument` back.
 *
 * @example
 * ```ts
 * import { Counter } from "prom-client";
 * import { metric } from "tapir-ts/metrics";
 * import { prometheusMetrics } from "tapir-ts/prometheus";
 *
 * const counter = new Counter({ name: "abandoned_total", help: "Requests whose client left." });
 * const abandoned = metric(counter, () => ({ onAbort: () => counter.inc() }));
 * const metrics = prometheusMetrics().addCustom(abandoned);
 * ```
 */
export function metric<Instrument>(
  instrument: Instrument,
  onRequest: (request: ServerRequest, instrument: Instrument) => MetricCallbacks | undefined,
): Metric {
  if (typeof onRequest !== "function") {
    throw new TapirError(
      "INVALID_OPTION",
      "metric() takes an instrument and a function: metric(counter, (request, counter) => ({ onResponseBody() {} })).",
    );
  }
  const observe: Observer = (exchange) =>
    contain(exchange, () => {
      const callbacks = onRequest(exchange.request, instrument);
      if (callbacks) subscribe(callbacks, exchange);
    });
  return Object.freeze({ "~prepare": () => observe });
}

function subscribe(callbacks: MetricCallbacks, exchange: Exchange): void {
  const { endpoint } = exchange;
  if (endpoint) contain(exchange, () => callbacks.onEndpointRequest?.(endpoint));
  if (callbacks.onResponseHeaders)
    exchange.onHeaders((response) =>
      contain(exchange, () => callbacks.onResponseHeaders?.(endpoint, response)),
    );
  exchange.onEnd((ending) => contain(exchange, () => finish(callbacks, endpoint, ending)));
}

function finish(callbacks: MetricCallbacks, endpoint: AnyEndpoint | undefined, ending: Ending): unknown {
  const { outcome, response, error } = ending;
  // Logic that heeds its signal throws because the client left, which is no fault of the server's.
  if (outcome === "aborted") return callbacks.onAbort?.(endpoint);
  if (outcome === "completed" && response && !error) return callbacks.onResponseBody?.(endpoint, response);
  return callbacks.onException?.(endpoint, error ?? new Error("The response failed"));
}

function contain(exchange: Exchange, callback: () => unknown): void {
  try {
    const result = callback();
    // Left alone, the rejection of an async callback would end the process.
    if (result instanceof Promise) result.catch((error: unknown) => logFailure(exchange.log, error));
  } catch (error) {
    logFailure(exchange.log, error);
  }
}

export function logFailure(log: Logger, error: unknown): void {
  log.error({ err: error }, "A metric failed");
}

export function checkMetrics(metrics: readonly Metric[], usage: string): readonly Metric[] {
  if (Array.isArray(metrics) && metrics.every((item) => typeof item?.["~prepare"] === "function"))
    return [...metrics];
  throw new TapirError("INVALID_OPTION", `${usage}. Wrap an instrument with metric(instrument, onRequest).`);
}
