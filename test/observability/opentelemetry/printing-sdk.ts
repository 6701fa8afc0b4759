import { NodeTracerProvider, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-node";

const printer = {
  export(spans, done) {
    for (const span of spans) {
      const { name, kind, attributes, status, events } = span;
      const parentId = span.parentSpanContext?.spanId;
      console.log(
        JSON.stringify({ name, kind, attributes, status, events, parentId, ...span.spanContext() }),
      );
    }
    done({ code: 0 });
  },
  shutdown: async () => {},
};

// For a child process. It prints each span as a line of JSON, and has no resource detector, since those call outside.
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(printer)] }).register();
