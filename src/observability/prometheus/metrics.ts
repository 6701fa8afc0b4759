import { type Registry, type RegistryContentType, register } from "prom-client";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import type { Implemented } from "../../endpoint/shared/implemented.js";
import { backEnd, type Metrics, type MetricsOptions } from "../metrics/back-end.js";
import { type BucketOptions, resolveBuckets } from "../metrics/buckets.js";
import {
  type ExpositionOptions,
  type Format,
  OPEN_METRICS,
  PLAIN_TEXT,
  scrapeEndpoint,
} from "../metrics/exposition.js";
import { defaultLabels, resolveLabels } from "../metrics/labels.js";
import { describeMetrics, PROMETHEUS_LABELS } from "../metrics/names.js";
import { requestMetrics } from "../metrics/request-metrics.js";
import { collectorOf } from "./cluster/index.js";
import { registryRecorder } from "./recorder.js";
import { allowExemplars, type PrometheusRegistry, takesExemplars } from "./registries.js";
import { addRuntimeMetrics } from "./runtime.js";
import { render, withTotals } from "./snapshots.js";

/** What `prometheusMetrics` takes. */
export interface PrometheusOptions<R extends PrometheusRegistry = Registry<RegistryContentType>>
  extends MetricsOptions,
    ExpositionOptions,
    BucketOptions {
  /**
   * A registry of prom-client or of @prometheus-io/client. The default is prom-client's global one, and scrapes
   * then show the global registries of both. Instances with one registry and namespace share their metrics.
   */
  readonly registry?: R | undefined;
  /** Adds Node's own metrics: CPU, memory, the event loop and garbage collection. */
  readonly runtime?: boolean | undefined;
  /** Answers in OpenMetrics if the scraper reads it. Durations then carry trace ids as exemplars. */
  readonly openMetrics?: boolean | undefined;
  /** Under `node:cluster`, makes each scrape the sum of all workers. The primary must make this call too. */
  readonly cluster?: boolean | undefined;
}

/** Metrics in a prom-client registry. */
export interface PrometheusMetrics<R extends PrometheusRegistry = Registry<RegistryContentType>>
  extends Metrics {
  /** `GET /metrics`, which serves the whole registry. It is hidden from the docs and doesn't count itself. */
  readonly endpoint: Implemented<AnyEndpoint>;
  readonly registry: R;
}

/** Only the types of @prometheus-io/client have this method. */
type SuccessorRegistry = PrometheusRegistry & { readonly getMetricsAsString: unknown };

/**
 * Counts and times requests in a registry of @prometheus-io/client, and serves it for Prometheus to scrape.
 *
 * @example
 * ```ts
 * import { Registry } from "@prometheus-io/client";
 * import { prometheusMetrics } from "tapir-ts/prometheus";
 *
 * const metrics = prometheusMetrics({ registry: new Registry() });
 * ```
 */
export function prometheusMetrics<R extends SuccessorRegistry>(
  options: PrometheusOptions<R> & { readonly registry: R },
): PrometheusMetrics<R>;
/**
 * Counts and times requests in a prom-client registry, and serves it for Prometheus to scrape.
 *
 * @example
 * ```ts
 * import type { Implemented } from "tapir-ts";
 * import { prometheusMetrics } from "tapir-ts/prometheus";
 * import { serve } from "tapir-ts/server";
 *
 * declare const books: Implemented;
 *
 * const metrics = prometheusMetrics();
 * await serve({ endpoints: [books, metrics.endpoint], interceptors: [metrics.interceptor()], port: 8080 });
 * ```
 */
export function prometheusMetrics(options?: PrometheusOptions): PrometheusMetrics;
export function prometheusMetrics(
  options: PrometheusOptions<PrometheusRegistry> = {},
): PrometheusMetrics<PrometheusRegistry> {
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
  // The two packages declare the same methods with types that don't match.
  const registry = (options.registry ?? register) as Registry<RegistryContentType>;
  if (typeof registry.registerMetric !== "function")
    throw new TapirError(
      "INVALID_OPTION",
      "The registry of prometheusMetrics() must be a Registry of prom-client or of @prometheus-io/client.",
    );
  const described = describeMetrics(options.namespace);
  const buckets = resolveBuckets(options.buckets);
  const labels = resolveLabels(options.labels ?? {}, defaultLabels, PROMETHEUS_LABELS);

  if (options.openMetrics) allowExemplars(registry);
  if (options.runtime) addRuntimeMetrics(registry);
  const exemplars = takesExemplars(registry);
  const metrics =
    options.defaults === false
      ? []
      : [requestMetrics(registryRecorder(registry, { described, buckets, exemplars }), labels)];

  const collect = collectorOf(registry, options.cluster);
  const formats: Format[] = exemplars ? [OPEN_METRICS, PLAIN_TEXT] : [PLAIN_TEXT, OPEN_METRICS];
  const endpoint = scrapeEndpoint(options, formats, async (format, log) => {
    const snapshots = await collect(log);
    return render(exemplars ? withTotals(snapshots) : snapshots, format);
  });
  return backEnd(metrics, { endpoint, registry });
}
