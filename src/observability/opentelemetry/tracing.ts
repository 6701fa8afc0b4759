import {
  type Attributes,
  type Context,
  context,
  defaultTextMapGetter,
  isSpanContextValid,
  propagation,
  type Span,
  SpanKind,
  type SpanOptions,
  type TextMapPropagator,
  type Tracer,
  trace,
} from "@opentelemetry/api";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import type { ServerRequest } from "../../endpoint/shared/context.js";
import { compileIgnored, type IgnoreOptions } from "../../endpoint/shared/ignored.js";
import type { Exchange, Interceptor } from "../../endpoint/shared/interceptor.js";
import { activeSpanFinders } from "../spans.js";
import { claimFastifySpan } from "./fastify-instrumentation.js";
import { claimHttpSpan } from "./http-instrumentation.js";
import { describeRequest, nameOf, recordEnding, recordError } from "./server-span.js";
import { afterDirectCall } from "./suppression.js";
import { activeTraceSpan } from "./trace-span.js";

/** The options of `openTelemetryTracing`. */
export interface OpenTelemetryTracingOptions extends IgnoreOptions {
  /** By default, the tracer "tapir-ts" of the global provider. */
  readonly tracer?: Tracer | undefined;
  /** Reads the caller's context from the headers. By default, the global propagator. */
  readonly propagator?: TextMapPropagator | undefined;
  /** More attributes, which the sampler sees too. One set to undefined removes a default. */
  readonly attributes?:
    | ((endpoint: AnyEndpoint | undefined, request: ServerRequest) => Attributes)
    | undefined;
}

/**
 * An interceptor that gives each request one SERVER span, from its headers to the last byte of its response.
 *
 * @example
 * ```ts
 * import type { Implemented } from "tapir-ts";
 * import { openTelemetryTracing } from "tapir-ts/opentelemetry";
 * import { serve } from "tapir-ts/server";
 *
 * declare const books: Implemented;
 *
 * await serve({ endpoints: books, interceptors: [openTelemetryTracing()], port: 8080 });
 * ```
 */
export function openTelemetryTracing(options: OpenTelemetryTracingOptions = {}): Interceptor {
  checkOptionNames("openTelemetryTracing()", options, {
    tracer: true,
    propagator: true,
    attributes: true,
    ignoreEndpoints: true,
  });
  const { tracer = trace.getTracer("tapir-ts"), propagator = propagation } = options;
  const isIgnored = compileIgnored(options.ignoreEndpoints);
  const findSpan = () => activeTraceSpan(tracer);

  function ownAttributes({ endpoint, request, log }: Exchange): Attributes | undefined {
    try {
      return options.attributes?.(endpoint, request);
    } catch (err) {
      log.error({ err }, "the attributes option of openTelemetryTracing threw");
      return undefined;
    }
  }

  function start(exchange: Exchange, active: Context, elapsedMs: number): Context {
    const inner = exchange["~inProcess"] && trace.getSpan(active);
    // A span that was active when the server began to listen is not the parent of every request.
    const ambient = trace.getSpan(active) ? trace.deleteSpan(active) : active;
    const parent = inner
      ? active
      : propagator.extract(ambient, exchange.request.headers, defaultTextMapGetter);
    const settings: SpanOptions = {
      kind: inner ? SpanKind.INTERNAL : SpanKind.SERVER,
      attributes: Object.assign(describeRequest(exchange), ownAttributes(exchange)),
    };
    if (elapsedMs > 0) settings.startTime = Date.now() - elapsedMs;
    const span = tracer.startSpan(nameOf(exchange), settings, parent);
    exchange.onEnd((ending) => {
      recordEnding(span, ending);
      span.end();
    });
    correlateLog(exchange, span);
    return trace.setSpan(parent, span);
  }

  /** Gives the request a span, or describes the one that an instrumentation has made for it. */
  function enter(exchange: Exchange, elapsedMs = 0): Context {
    const direct = afterDirectCall(context.active());
    const active = direct ?? context.active();
    try {
      // Here, a span of an instrumentation would be that of the request which makes this call.
      if (direct || exchange["~inProcess"]) return start(exchange, active, elapsedMs);
      const ofFastify = claimFastifySpan(active, exchange);
      const span = claimHttpSpan(active, exchange) ?? ofFastify?.span;
      if (!span) return start(exchange, active, elapsedMs);
      if (span.isRecording()) span.setAttributes(ownAttributes(exchange) ?? {});
      // Its owner ends it before `onEnd` fires.
      exchange.onError((error) => recordError(span, error));
      correlateLog(exchange, span);
      return ofFastify?.within ?? active;
    } catch (err) {
      exchange.log.error({ err }, "the request's span could not be started");
      return active;
    }
  }

  return {
    name: "opentelemetry-tracing",
    prepare: (endpoint) => void activeSpanFinders.set(endpoint, findSpan),
    observe(exchange, elapsedMs) {
      if (!isIgnored(exchange.endpoint)) enter(exchange, elapsedMs);
    },
    intercept: (exchange, next) =>
      isIgnored(exchange.endpoint) ? next() : context.with(enter(exchange), next),
  };
}

function correlateLog(exchange: Exchange, span: Span): void {
  const ids = span.spanContext();
  // Without an SDK, the ids are all zeros.
  if (span.isRecording() || isSpanContextValid(ids)) {
    exchange.annotateLog({ trace_id: ids.traceId, span_id: ids.spanId });
  }
}
