import { Cause, Effect, Exit, Formatter, Option, Tracer } from "effect";
import type { SpanAttributes, TraceSpan } from "../observability/spans.js";
import { isFail } from "./failure.js";

/** Makes the effect's spans children of the request's. A tracer of the user's own still exports them. */
export function joinTrace<A, E, R>(
  effect: Effect.Effect<A, E, R>,
  request: TraceSpan,
): Effect.Effect<A, E, R> {
  const joined = Effect.withParentSpan(effect, Tracer.externalSpan(request), { captureStackTrace: false });
  // Effect's default tracer exports nothing.
  return Effect.flatMap(Effect.tracer, (tracer) =>
    tracer === Tracer.nativeTracer ? Effect.withTracer(joined, tracerUnder(request)) : joined,
  );
}

type SpanOptions = Parameters<Tracer.Tracer["span"]>[0];

function tracerUnder(request: TraceSpan): Tracer.Tracer {
  function twinOf(span: Tracer.AnySpan | undefined): TraceSpan {
    if (span instanceof TwinnedSpan) return span.twin;
    return span?._tag === "Span" ? twinOf(Option.getOrUndefined(span.parent)) : request;
  }
  return Tracer.make({
    span(options) {
      const { name, parent, kind, root, sampled, startTime } = options;
      if (!sampled) return new Tracer.NativeSpan(options);
      const time = millisecondsOf(startTime);
      return new TwinnedSpan(
        options,
        twinOf(Option.getOrUndefined(parent)).start(name, { kind, time, root }),
      );
    },
    // Other libraries find their parent in the async context, so each step runs in that of its fiber's span.
    context: (step, fiber) => twinOf(fiber.cache.span).run(() => step["~effect/Effect/evaluate"](fiber)),
  });
}

/** An Effect span that is also one of the request's tracer. */
class TwinnedSpan extends Tracer.NativeSpan {
  readonly twin: TraceSpan;

  constructor(options: SpanOptions, twin: TraceSpan) {
    super(options);
    this.twin = twin;
  }

  override get traceId(): string {
    return this.twin.traceId;
  }

  override get spanId(): string {
    return this.twin.spanId;
  }

  override end(endTime: bigint, exit: Exit.Exit<unknown, unknown>): void {
    if (this.status._tag === "Ended") return;
    super.end(endTime, exit);
    this.twin.end(millisecondsOf(endTime), {
      attributes: attributesOf(this.attributes),
      events: this.events.map(([name, time, attributes]) => ({
        name,
        time: millisecondsOf(time),
        attributes: attributesOf(Object.entries(attributes)),
      })),
      error: Exit.isFailure(exit) ? errorOf(exit.cause) : undefined,
    });
  }
}

// With its timing turned off, Effect gives zero.
const millisecondsOf = (nanoseconds: bigint): number => Number(nanoseconds / 1000n) / 1000 || Date.now();

function attributesOf(entries: Iterable<[string, unknown]>): SpanAttributes {
  const plain = (value: unknown) =>
    typeof value === "string" || typeof value === "number" || typeof value === "boolean"
      ? value
      : Formatter.format(value);
  return Object.fromEntries(Array.from(entries, ([key, value]) => [key, plain(value)]));
}

/** As for the request's span, neither a declared 4xx nor an interruption is an error. */
function errorOf(cause: Cause.Cause<unknown>): Error | undefined {
  const faults = cause.reasons.flatMap((reason): Cause.Reason<unknown>[] => {
    if (Cause.isInterruptReason(reason)) return [];
    if (!Cause.isFailReason(reason) || !isFail(reason.error)) return [reason];
    const { status } = reason.error;
    return status < 500 ? [] : [Cause.makeFailReason(new Error(`declared error ${status}`))];
  });
  return Cause.prettyErrors(Cause.fromReasons(faults))[0];
}
