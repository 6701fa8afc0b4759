export { type DatadogMetricsOptions, datadogMetrics, type StatsdClient } from "./metrics.js";
export type { DatadogTracer } from "./tracer.js";
export { type DatadogTracingOptions, datadogTracing } from "./tracing.js";
