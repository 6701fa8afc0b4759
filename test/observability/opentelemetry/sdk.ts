import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-node";
import { beforeEach, expect } from "vitest";

export const TRACE_ID = "4bf92f3577b34da6a3ce929d0e0e4736";
export const PARENT_ID = "00f067aa0ba902b7";
export const traceparent = `00-${TRACE_ID}-${PARENT_ID}-01`;

/** Registers the real trace SDK for a test file. Each test starts with no spans. */
export function useTraceSdk() {
  const exporter = new InMemorySpanExporter();
  const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
  provider.register();
  beforeEach(() => exporter.reset());
  return {
    tracer: provider.getTracer("test"),
    ended: () => exporter.getFinishedSpans(),
    /** The ended spans, once there are exactly so many. */
    async spans(count) {
      await expect.poll(() => exporter.getFinishedSpans().length, { timeout: 10_000 }).toBe(count);
      return exporter.getFinishedSpans();
    },
  };
}

/** Each span as "parent > name", sorted. A parent that is not among them is shown by its id. */
export function lineage(spans) {
  const names = new Map(spans.map((span) => [span.spanContext().spanId, span.name]));
  const parentOf = ({ parentSpanContext: parent }) =>
    parent ? (names.get(parent.spanId) ?? parent.spanId) : "root";
  return spans.map((span) => `${parentOf(span)} > ${span.name}`).sort();
}
