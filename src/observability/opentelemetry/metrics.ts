import { type Attributes, type Meter, ValueType } from "@opentelemetry/api";
import { TapirError } from "../../endpoint/error.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import { methodOf } from "../method.js";
import { backEnd, type Metrics, type MetricsOptions } from "../metrics/back-end.js";
import { type BucketOptions, resolveBuckets } from "../metrics/buckets.js";
import { type Labels, type LabelValue, resolveLabels } from "../metrics/labels.js";
import { type Recorder, requestMetrics } from "../metrics/request-metrics.js";
import { requestAttributes, responseAttributes } from "./attributes.js";

/** What `openTelemetryMetrics` takes. Its `labels` are added to the attributes of the conventions. */
export interface OpenTelemetryMetricsOptions extends MetricsOptions, BucketOptions {}

/**
 * Records `http.server.request.duration` and `http.server.active_requests`, by the HTTP semantic conventions.
 *
 * @example
 * ```ts
 * import { metrics } from "@opentelemetry/api";
 * import type { Implemented } from "tapir-ts";
 * import { openTelemetryMetrics } from "tapir-ts/opentelemetry";
 * import { serve } from "tapir-ts/server";
 *
 * declare const books: Implemented;
 *
 * const measured = openTelemetryMetrics(metrics.getMeter("bookshop"));
 * await serve({ endpoints: books, interceptors: [measured.interceptor()], port: 8080 });
 * ```
 */
export function openTelemetryMetrics(meter: Meter, options: OpenTelemetryMetricsOptions = {}): Metrics {
  checkOptionNames("openTelemetryMetrics()", options, { defaults: true, labels: true, buckets: true });
  if (typeof meter?.createHistogram !== "function") {
    throw new TapirError(
      "INVALID_OPTION",
      'openTelemetryMetrics() takes a Meter, such as metrics.getMeter("my-service") from @opentelemetry/api.',
    );
  }
  const buckets = resolveBuckets(options.buckets);
  const labels = withConventions(options.labels ?? {});
  return backEnd(
    options.defaults === false ? [] : [requestMetrics(meterRecorder(meter, buckets), labels)],
    {},
  );
}

// The conventions give none of these a list as its value.
const scalar = (attributes: Attributes, name: string) => attributes[name] as LabelValue;

const CONVENTIONS: Labels = {
  forEndpoint: { "http.route": (endpoint) => endpoint?.definition.pathTemplate },
  forRequest: {
    "http.request.method": (_endpoint, request) => methodOf(request),
    "url.scheme": (_endpoint, request) => request.protocol,
    "network.protocol.version": (endpoint, request) =>
      scalar(requestAttributes(request, endpoint), "network.protocol.version"),
  },
  forResponse: {
    "http.response.status_code": ({ response }) => response?.status,
    "error.type": (ending) => scalar(responseAttributes(ending), "error.type"),
  },
};

function withConventions(given: Partial<Labels>): Labels {
  const own = resolveLabels(
    given,
    { forEndpoint: {}, forRequest: {}, forResponse: {} },
    {
      pattern: /./,
      rule: "a name that isn't empty",
      reserved: Object.values(CONVENTIONS).flatMap(Object.keys),
    },
  );
  return {
    forEndpoint: { ...CONVENTIONS.forEndpoint, ...own.forEndpoint },
    forRequest: { ...CONVENTIONS.forRequest, ...own.forRequest },
    forResponse: { ...CONVENTIONS.forResponse, ...own.forResponse },
  };
}

function meterRecorder(meter: Meter, buckets: number[]): Recorder {
  const active = meter.createUpDownCounter("http.server.active_requests", {
    description: "Number of active HTTP server requests.",
    unit: "{request}",
    valueType: ValueType.INT,
  });
  const duration = meter.createHistogram("http.server.request.duration", {
    description: "Duration of HTTP server requests.",
    unit: "s",
    advice: { explicitBucketBoundaries: buckets },
  });
  return {
    // The conventions give these two to the duration alone.
    active:
      ({ "http.route": _route, "network.protocol.version": _version, ...attributes }) =>
      (change) =>
        active.add(change, attributes),
    ended: (attributes) => (seconds) => duration.record(seconds, attributes),
  };
}
