import type { TraceSpan } from "../spans.js";

/** What is used of a dd-trace span. */
export interface DatadogSpan {
  context(): { toTraceId(hex?: boolean): string; toSpanId(hex?: boolean): string };
  setTag(key: string, value: unknown): unknown;
  addTags(tags: Record<string, unknown>): unknown;
  finish(time?: number): void;
}

/** What is used of dd-trace's tracer. */
export interface DatadogTracer {
  scope(): { active(): DatadogSpan | null; activate<T>(span: DatadogSpan, work: () => T): T };
  startSpan(name: string, options?: object): DatadogSpan;
  extract(format: string, carrier: unknown): unknown;
}

/** As W3C Trace Context writes them. `toTraceparent` has them too, but forces the sampling decision. */
export function idsOf(span: DatadogSpan): { traceId: string; spanId: string } {
  const context = span.context();
  return { traceId: context.toTraceId(true), spanId: context.toSpanId(true) };
}

export function activeTraceSpan(tracer: DatadogTracer): TraceSpan | undefined {
  const span = tracer.scope().active();
  return span ? traceSpan(tracer, span) : undefined;
}

function traceSpan(tracer: DatadogTracer, span: DatadogSpan): TraceSpan {
  return {
    ...idsOf(span),
    // dd-trace records every span, and decides later which traces to keep.
    sampled: true,
    start(name, { kind, time, root }) {
      const options = { childOf: root ? null : span, startTime: time, tags: { "span.kind": kind } };
      return traceSpan(tracer, tracer.startSpan(name, options));
    },
    run: (work) => tracer.scope().activate(span, work),
    end(time, { attributes, error }) {
      span.addTags(attributes);
      if (error) span.setTag("error", error);
      span.finish(time);
    },
  };
}
