// The real SDK, with its default context manager and propagators. Each span is sampled, and none exported.
import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";

let last;

const discarding = {
  onStart() {},
  onEnd(span) {
    last = span;
  },
  async forceFlush() {},
  async shutdown() {},
};

const provider = new NodeTracerProvider({ spanProcessors: [discarding] });
provider.register();

export const tracer = provider.getTracer("bench");

export const lastSpan = () =>
  last && {
    name: last.name,
    kind: last.kind,
    traceId: last.spanContext().traceId,
    attributes: last.attributes,
  };
