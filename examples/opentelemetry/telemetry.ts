import { metrics } from "@opentelemetry/api";
import {
  ConsoleMetricExporter,
  MeterProvider,
  PeriodicExportingMetricReader,
} from "@opentelemetry/sdk-metrics";
import { ConsoleSpanExporter, NodeTracerProvider, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-node";

/** Prints spans and metrics. In production, use OTLP exporters and a `BatchSpanProcessor`. */
export function startTelemetry() {
  const tracing = new NodeTracerProvider({
    spanProcessors: [new SimpleSpanProcessor(new ConsoleSpanExporter())],
  });
  const metering = new MeterProvider({
    readers: [new PeriodicExportingMetricReader({ exporter: new ConsoleMetricExporter() })],
  });
  // This also installs the context manager and the W3C propagator.
  tracing.register();
  metrics.setGlobalMeterProvider(metering);
  return { shutdown: () => Promise.all([tracing.shutdown(), metering.shutdown()]) };
}
