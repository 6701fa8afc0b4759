import {
  type Context,
  context,
  type Span,
  SpanKind,
  TraceFlags,
  type Tracer,
  trace,
} from "@opentelemetry/api";
import type { TraceSpan } from "../spans.js";
import { recordError } from "./server-span.js";

const kinds = {
  internal: SpanKind.INTERNAL,
  server: SpanKind.SERVER,
  client: SpanKind.CLIENT,
  producer: SpanKind.PRODUCER,
  consumer: SpanKind.CONSUMER,
};

export function activeTraceSpan(tracer: Tracer): TraceSpan | undefined {
  const active = context.active();
  const span = trace.getSpan(active);
  return span && trace.isSpanContextValid(span.spanContext()) ? traceSpan(tracer, span, active) : undefined;
}

function traceSpan(tracer: Tracer, span: Span, within: Context): TraceSpan {
  const { traceId, spanId, traceFlags } = span.spanContext();
  return {
    traceId,
    spanId,
    sampled: (traceFlags & TraceFlags.SAMPLED) !== 0,
    start(name, { kind, time, root }) {
      const child = tracer.startSpan(name, { kind: kinds[kind], startTime: time, root }, within);
      return traceSpan(tracer, child, trace.setSpan(within, child));
    },
    run: (work) => context.with(within, work),
    end(time, { attributes, events, error }) {
      span.setAttributes(attributes);
      for (const event of events) span.addEvent(event.name, event.attributes, event.time);
      if (error) recordError(span, error);
      span.end(time);
    },
  };
}
