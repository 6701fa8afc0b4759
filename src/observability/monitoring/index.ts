export { toGrafanaDashboard } from "./dashboard/dashboard.js";
export type { GrafanaDashboard } from "./dashboard/model.js";
export { type PrometheusRules, toPrometheusRules } from "./rules.js";
export type { MonitoringOptions } from "./service.js";
