import type { AnyEndpoint } from "../endpoint/endpoint.js";

// How an effect system reaches the request's trace without loading the library that keeps it.

/** A span of any tracing back end. Times are milliseconds since the epoch. */
export interface TraceSpan {
  readonly traceId: string;
  readonly spanId: string;
  readonly sampled: boolean;
  /** Starts a span beneath this one, or with `root` in a trace of its own. */
  start(name: string, options: StartOptions): TraceSpan;
  /** Runs `work` with this span as the active one. */
  run<T>(work: () => T): T;
  end(time: number, record: SpanRecord): void;
}

export interface StartOptions {
  readonly kind: "internal" | "server" | "client" | "producer" | "consumer";
  readonly time: number;
  readonly root: boolean;
}

export type SpanAttributes = Record<string, string | number | boolean>;

/** All that happened in a span. */
export interface SpanRecord {
  readonly attributes: SpanAttributes;
  readonly events: readonly { name: string; time: number; attributes: SpanAttributes }[];
  readonly error: Error | undefined;
}

/** Each traced endpoint's way to the active span. It is filled at start-up, so requests pay nothing. */
export const activeSpanFinders = new WeakMap<AnyEndpoint, () => TraceSpan | undefined>();
