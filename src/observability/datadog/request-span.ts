import type { DatadogSpan } from "./tracer.js";

/** What dd-trace keeps in a span's context. It has no public way to read a tag or to reach a parent. */
interface Inside {
  readonly _tags?: Readonly<Record<string, unknown>>;
  readonly _spanId?: unknown;
  readonly _parentId?: unknown;
  readonly _trace?: { readonly started: readonly DatadogSpan[] };
}

const insideOf = (span: DatadogSpan) => span.context() as Inside;

// A request that is injected while another is served has that one's span active, but isn't that request.
const claimed = new WeakSet<DatadogSpan>();

/** Notes that a span belongs to a request. It is true the first time. */
export const claim = (span: DatadogSpan): boolean => !claimed.has(span) && Boolean(claimed.add(span));

/**
 * The nearest span of an HTTP request, from the active one up. The active span alone says too little: it may be
 * that of a middleware, or one that was active when the server began to listen.
 */
export function requestSpanAround(active: DatadogSpan | null | undefined): DatadogSpan | undefined {
  if (!active) return undefined;
  const { _tags: tags, _parentId: parentId, _trace: trace } = insideOf(active);
  if (tags?.["span.kind"] === "server" && tags["http.url"] !== undefined) return active;
  if (!parentId) return undefined;
  return requestSpanAround(trace?.started.find((span) => insideOf(span)._spanId === parentId));
}
