import * as successor from "@prometheus-io/client";
import { openMetricsContentType, Registry } from "prom-client";
import { type PrometheusMetrics, type PrometheusOptions, prometheusMetrics } from "tapir-ts/prometheus";

declare const options: PrometheusOptions;

export const ofOptions: PrometheusMetrics = prometheusMetrics(options);
export const named: ReturnType<typeof prometheusMetrics> = prometheusMetrics({ registry: new Registry() });
export const text: Promise<string> = named.registry.metrics();
prometheusMetrics({ registry: new Registry() }).registry.setContentType(openMetricsContentType);

const { registry } = prometheusMetrics({
  registry: successor.register,
  labels: { forEndpoint: { operation: (endpoint) => endpoint?.definition.name } },
}).addCustom();
export const counter = new successor.Counter({ name: "jobs_total", help: "Jobs.", registers: [registry] });

// @ts-expect-error: it is no registry
prometheusMetrics({ registry: {} });
