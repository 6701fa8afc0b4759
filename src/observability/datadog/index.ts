export type { DatadogTracer } from "./tracer.js";
export { type DatadogTracingOptions, datadogTracing } from "./tracing.js";
