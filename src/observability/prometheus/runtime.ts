import { collectDefaultMetrics } from "prom-client";
import type { AnyRegistry } from "./family.js";

// Gauges named like counters, which `promtool check metrics` refuses. Each is the sum of the gauge without `_total`.
const MISNAMED = [
  "nodejs_active_handles_total",
  "nodejs_active_requests_total",
  "nodejs_active_resources_total",
];

/** Adds Node's own metrics, unless the registry has them. */
export function addRuntimeMetrics(registry: AnyRegistry): void {
  if (registry.getSingleMetric("nodejs_version_info")) return;
  collectDefaultMetrics({ register: registry });
  for (const name of MISNAMED) registry.removeSingleMetric(name);
}
