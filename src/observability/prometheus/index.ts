export { type PrometheusMetrics, type PrometheusOptions, prometheusMetrics } from "./metrics.js";
export type { PrometheusRegistry } from "./registries.js";
