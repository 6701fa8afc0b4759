import { Context, Metric } from "effect";
import * as PrometheusMetrics from "effect/observability/PrometheusMetrics";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import type { Implemented } from "../../endpoint/shared/implemented.js";
import { backEnd, type Metrics, type MetricsOptions } from "../metrics/back-end.js";
import { type BucketOptions, resolveBuckets } from "../metrics/buckets.js";
import { type ExpositionOptions, PLAIN_TEXT, scrapeEndpoint } from "../metrics/exposition.js";
import { defaultLabels, type LabelSet, resolveLabels } from "../metrics/labels.js";
import { describeMetrics, PROMETHEUS_LABELS } from "../metrics/names.js";
import { type Recorder, requestMetrics } from "../metrics/request-metrics.js";

/** What `effectMetrics` takes. */
export interface EffectMetricsOptions extends MetricsOptions, ExpositionOptions, BucketOptions {
  /** Where the `MetricRegistry` and `CurrentMetricAttributes` come from, such as `await runtime.context()`. */
  readonly context?: Context.Context<never> | undefined;
}

/** Metrics in Effect's own registry. */
export interface EffectMetrics extends Metrics {
  /** `GET /metrics`, which serves all of Effect's metrics to Prometheus. It is hidden and doesn't count itself. */
  readonly endpoint: Implemented<AnyEndpoint>;
}

/**
 * Counts and times requests in Effect's own `Metric`s, which any of Effect's exporters then sees.
 *
 * @example
 * ```ts
 * import type { Implemented } from "tapir-ts";
 * import { effectMetrics } from "tapir-ts/effect";
 * import { serve } from "tapir-ts/server";
 *
 * declare const books: Implemented;
 *
 * const metrics = effectMetrics();
 * await serve({ endpoints: [books, metrics.endpoint], interceptors: [metrics.interceptor()], port: 8080 });
 * ```
 */
export function effectMetrics(options: EffectMetricsOptions = {}): EffectMetrics {
  checkOptionNames("effectMetrics()", options, {
    defaults: true,
    labels: true,
    namespace: true,
    path: true,
    buckets: true,
    context: true,
  });
  const { context = Context.empty() } = options;
  if (!Context.isContext(context)) {
    throw new TapirError(
      "INVALID_OPTION",
      "The context of effectMetrics() must be a Context. For a ManagedRuntime, pass await runtime.context().",
    );
  }
  const labels = resolveLabels(options.labels ?? {}, defaultLabels, PROMETHEUS_LABELS);
  const recorder = contextRecorder(context, options);
  const endpoint = scrapeEndpoint(options, [PLAIN_TEXT], () => PrometheusMetrics.formatUnsafe(context));
  return backEnd(options.defaults === false ? [] : [requestMetrics(recorder, labels)], { endpoint });
}

function contextRecorder(context: Context.Context<never>, options: EffectMetricsOptions): Recorder {
  const { active, total, duration } = describeMetrics(options.namespace);
  const boundaries = [...resolveBuckets(options.buckets), Number.POSITIVE_INFINITY];
  const durationOf = (labels: LabelSet, phase: string) =>
    Metric.histogram(duration.name, { ...about(duration, { ...labels, phase }), boundaries });
  const counterOf = (labels: LabelSet) =>
    Metric.counter(total.name, { ...about(total, labels), incremental: true });
  return {
    announce: (labels) => counterOf(labels).updateUnsafe(0, context),
    active(labels) {
      const gauge = Metric.gauge(active.name, about(active, labels));
      return (change) => gauge.modifyUnsafe(change, context);
    },
    headers(labels) {
      const durations = durationOf(labels, "headers");
      return (seconds) => durations.updateUnsafe(seconds, context);
    },
    ended(labels) {
      const counter = counterOf(labels);
      const durations = durationOf(labels, "body");
      return (seconds) => {
        counter.updateUnsafe(1, context);
        durations.updateUnsafe(seconds, context);
      };
    },
  };
}

const about = ({ help }: { readonly help: string }, labels: LabelSet) => ({
  description: help,
  attributes: Object.fromEntries(Object.entries(labels).map(([name, value]) => [name, String(value)])),
});
