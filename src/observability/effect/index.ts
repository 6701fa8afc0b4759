export { type EffectLogic, effectLogic } from "./logic.js";
export { type EffectMetrics, type EffectMetricsOptions, effectMetrics } from "./metrics.js";
