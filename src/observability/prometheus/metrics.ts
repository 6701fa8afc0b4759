import { openMetricsContentType, type Registry, type RegistryContentType, register } from "prom-client";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import type { Implemented } from "../../endpoint/shared/implemented.js";
import { backEnd, type Metrics, type MetricsOptions } from "../metrics/back-end.js";
import { type BucketOptions, resolveBuckets } from "../metrics/buckets.js";
import {
  describeMetrics,
  type ExpositionOptions,
  PROMETHEUS_LABELS,
  scrapeEndpoint,
} from "../metrics/exposition.js";
import { defaultLabels, resolveLabels } from "../metrics/labels.js";
import { requestMetrics } from "../metrics/request-metrics.js";
import { collectorOf } from "./cluster/index.js";
import { registryRecorder } from "./recorder.js";
import { addRuntimeMetrics } from "./runtime.js";
import { render } from "./snapshots.js";

/** What `prometheusMetrics` takes. */
export interface PrometheusOptions extends MetricsOptions, ExpositionOptions, BucketOptions {
  /** prom-client's global one by default. Instances with one registry and namespace share their metrics. */
  readonly registry?: Registry<RegistryContentType> | undefined;
  /** Adds Node's own metrics: CPU, memory, the event loop and garbage collection. */
  readonly runtime?: boolean | undefined;
  /** Sets the registry to OpenMetrics, in which durations carry trace ids as exemplars. */
  readonly openMetrics?: boolean | undefined;
  /** Under `node:cluster`, makes each scrape the sum of all workers. The primary must make this call too. */
  readonly cluster?: boolean | undefined;
}

/** Metrics in a prom-client registry. */
export interface PrometheusMetrics extends Metrics {
  /** `GET /metrics`, which serves the whole registry. It is hidden from the docs and doesn't count itself. */
  readonly endpoint: Implemented<AnyEndpoint>;
  readonly registry: Registry<RegistryContentType>;
}

/** Counts and times requests in a prom-client registry, and serves it for Prometheus to scrape. */
export function prometheusMetrics(options: PrometheusOptions = {}): PrometheusMetrics {
  checkOptionNames("prometheusMetrics()", options, {
    defaults: true,
    labels: true,
    namespace: true,
    path: true,
    buckets: true,
    registry: true,
    runtime: true,
    openMetrics: true,
    cluster: true,
  });
  const registry: Registry<RegistryContentType> = options.registry ?? register;
  if (typeof registry.registerMetric !== "function")
    throw new TapirError(
      "INVALID_OPTION",
      "The registry of prometheusMetrics() must be a Registry of prom-client.",
    );
  const described = describeMetrics(options.namespace);
  const buckets = resolveBuckets(options.buckets);
  const labels = resolveLabels(options.labels ?? {}, defaultLabels, PROMETHEUS_LABELS);

  if (options.openMetrics) registry.setContentType(openMetricsContentType);
  if (options.runtime) addRuntimeMetrics(registry);
  const { contentType } = registry;
  const exemplars = contentType === openMetricsContentType;
  const metrics =
    options.defaults === false
      ? []
      : [requestMetrics(registryRecorder(registry, { described, buckets, exemplars }), labels)];

  const collect = collectorOf(registry, options.cluster);
  const endpoint = scrapeEndpoint(options, contentType, async (log) =>
    render(await collect(log), contentType),
  );
  return backEnd(metrics, { endpoint, registry });
}
