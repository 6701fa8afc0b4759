import { prometheusMetrics } from "tapir-ts/prometheus";
import * as tapir from "./tapir.mjs";

export function start() {
  const metrics = prometheusMetrics();
  return tapir.start({ endpoints: [metrics.endpoint], interceptors: [metrics.interceptor()] });
}
