export {
  type EffectMetrics,
  type EffectMetricsOptions,
  effectMetrics,
} from "../observability/effect/metrics.js";
export { type EffectLogic, effectLogic } from "./logic.js";
