import type { Meter } from "@opentelemetry/api";
import { TapirError } from "../../endpoint/error.js";
import type { ClientInterceptor } from "../../endpoint/shared/client-interceptor.js";
import { resolveBuckets } from "../metrics/buckets.js";
import { attemptAttributes, watchAttempt } from "./client-attempt.js";
import { harmless } from "./harmless.js";

/**
 * A client interceptor that records each attempt at a call in `http.client.request.duration`, by path template.
 *
 * @example
 * ```ts
 * import { metrics } from "@opentelemetry/api";
 * import { endpoint } from "tapir-ts";
 * import { createClient } from "tapir-ts/client";
 * import { openTelemetryClientMetrics } from "tapir-ts/opentelemetry";
 *
 * const ping = createClient(endpoint.get("/ping"), {
 *   baseUrl: "http://localhost:8080",
 *   interceptors: [openTelemetryClientMetrics(metrics.getMeter("shop"))],
 * });
 * ```
 */
export function openTelemetryClientMetrics(meter: Meter): ClientInterceptor {
  if (typeof meter?.createHistogram !== "function") {
    throw new TapirError(
      "INVALID_OPTION",
      'openTelemetryClientMetrics takes a Meter, such as metrics.getMeter("my-service").',
    );
  }
  const duration = meter.createHistogram("http.client.request.duration", {
    description: "Duration of HTTP client requests.",
    unit: "s",
    advice: { explicitBucketBoundaries: resolveBuckets() },
  });
  return {
    name: "opentelemetry-metrics",
    intercept(request, next) {
      const start = performance.now();
      return watchAttempt(request, next, (outcome) =>
        harmless(() => {
          const attributes = { ...attemptAttributes(request, new URL(request.url)), ...outcome };
          duration.record((performance.now() - start) / 1000, attributes);
        }),
      );
    },
  };
}
