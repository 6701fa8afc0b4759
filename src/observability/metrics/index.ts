export type { IgnoreOptions } from "../../endpoint/shared/ignored.js";
export type { Metrics, MetricsOptions } from "./back-end.js";
export { metricsInterceptor } from "./interceptor.js";
export { defaultLabels, type Labels, type LabelValue } from "./labels.js";
export { type Metric, type MetricCallbacks, metric } from "./metric.js";
