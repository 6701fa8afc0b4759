export { type EffectLogic, effectLogic } from "./logic.js";
