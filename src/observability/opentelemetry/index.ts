export { openTelemetryClientMetrics } from "./client-metrics.js";
export { type OpenTelemetryClientTracingOptions, openTelemetryClientTracing } from "./client-tracing.js";
export { type OpenTelemetryMetricsOptions, openTelemetryMetrics } from "./metrics.js";
export { type OpenTelemetryTracingOptions, openTelemetryTracing } from "./tracing.js";
