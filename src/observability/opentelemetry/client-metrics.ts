import type { Meter } from "@opentelemetry/api";
import type { ClientInterceptor } from "../../endpoint/client-interceptor.js";
import { TapirError } from "../../endpoint/error.js";
import { attemptAttributes, watchAttempt } from "./client-attempt.js";
import { harmless } from "./harmless.js";

// In seconds, as the HTTP semantic conventions advise.
const buckets = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10];

/** A client interceptor that records each attempt at a call in `http.client.request.duration`, by path template. */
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
    advice: { explicitBucketBoundaries: buckets },
  });
  return {
    name: "opentelemetry-metrics",
    intercept(request, next) {
      const start = performance.now();
      return watchAttempt(
        () => next(request),
        (outcome) =>
          harmless(() => {
            const attributes = { ...attemptAttributes(request, new URL(request.url)), ...outcome };
            duration.record((performance.now() - start) / 1000, attributes);
          }),
      );
    },
  };
}
