import { type Context, type Span, trace } from "@opentelemetry/api";
import type { Exchange } from "../../endpoint/shared/interceptor.js";
import { describeRequest, nameOf, recordEnding } from "./server-span.js";

/** A request of an app that has @fastify/otel. `context` is null where the plugin makes no span. */
interface InstrumentedRequest {
  opentelemetry?(): { readonly context?: Context | null };
}

/**
 * The span that @fastify/otel made for this request, if any, now described as ours would be. `within` is the
 * context in which to go on.
 */
export function claimFastifySpan(
  active: Context,
  exchange: Exchange,
): { span: Span; within: Context } | undefined {
  const native = exchange["~native"] as InstrumentedRequest | undefined;
  const own = typeof native?.opentelemetry === "function" ? native.opentelemetry().context : undefined;
  const span = own && trace.getSpan(own);
  if (!span) return undefined;
  if (span.isRecording()) {
    // The plugin's route is Fastify's, `/books/:id`, and its `url.path` has the query, where an API key may be.
    span.setAttributes(describeRequest(exchange)).updateName(nameOf(exchange));
    // The plugin ends the span as the response is sent, which never happens for a WebSocket.
    exchange.onEnd((ending) => {
      if (!span.isRecording()) return;
      recordEnding(span, ending);
      span.end();
    });
  }
  // The active span is usually a child that the plugin made for the handler. A host's hook may have lost it.
  const sameTrace = trace.getSpanContext(active)?.traceId === span.spanContext().traceId;
  return { span, within: sameTrace ? active : own };
}
