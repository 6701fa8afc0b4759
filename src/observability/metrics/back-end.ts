import type { IgnoreOptions } from "../../endpoint/shared/ignored.js";
import type { Interceptor } from "../../endpoint/shared/interceptor.js";
import { metricsInterceptor } from "./interceptor.js";
import type { Labels } from "./labels.js";
import { checkMetrics, type Metric } from "./metric.js";

/** What every back end takes. */
export interface MetricsOptions {
  /** False gives an instance with no metrics, to which you add your own. */
  readonly defaults?: boolean | undefined;
  /** The labels of the default metrics. A group that is left out keeps its defaults. */
  readonly labels?: Partial<Labels> | undefined;
}

/** A back end's metrics, ready to be attached to a server. */
export interface Metrics {
  /** A new instance that also has these metrics. */
  addCustom(...metrics: Metric[]): this;
  /** The interceptor that records them. */
  interceptor(options?: IgnoreOptions): Interceptor;
}

/** Gives a back end, which has members of its `own`, the members that all have. */
export function backEnd<Own extends object>(metrics: readonly Metric[], own: Own): Own & Metrics {
  const instance: Own & Metrics = {
    ...own,
    addCustom: (...custom: Metric[]) =>
      backEnd([...metrics, ...checkMetrics(custom, "addCustom() takes metrics")], own),
    interceptor: (options?: IgnoreOptions) => metricsInterceptor(metrics, options),
  };
  Object.freeze(instance);
  return instance;
}
