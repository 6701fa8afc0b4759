import {
  type Attributes,
  type Context,
  context,
  defaultTextMapSetter,
  propagation,
  type Span,
  SpanKind,
  SpanStatusCode,
  type TextMapPropagator,
  type Tracer,
  trace,
} from "@opentelemetry/api";
import { checkOptionNames } from "../../endpoint/option-names.js";
import type { ClientInterceptor, ClientRequest } from "../../endpoint/shared/client-interceptor.js";
import { attemptAttributes, watchAttempt } from "./client-attempt.js";
import { harmless } from "./harmless.js";
import { withoutInstrumentation } from "./suppression.js";

/** The options of `openTelemetryClientTracing`. */
export interface OpenTelemetryClientTracingOptions {
  /** By default, the tracer "tapir-ts" of the global provider. */
  readonly tracer?: Tracer | undefined;
  /** Writes the context into the headers. By default, the global propagator. */
  readonly propagator?: TextMapPropagator | undefined;
}

/**
 * A client interceptor that gives each attempt at a call a CLIENT span, and passes its context to the server.
 *
 * @example
 * ```ts
 * import { endpoint } from "tapir-ts";
 * import { createClient } from "tapir-ts/client";
 * import { openTelemetryClientTracing } from "tapir-ts/opentelemetry";
 *
 * const client = createClient(
 *   { ping: endpoint.get("/ping") },
 *   { baseUrl: "http://localhost:8080", interceptors: [openTelemetryClientTracing()] },
 * );
 * ```
 */
export function openTelemetryClientTracing(
  options: OpenTelemetryClientTracingOptions = {},
): ClientInterceptor {
  checkOptionNames("openTelemetryClientTracing()", options, { tracer: true, propagator: true });
  const { tracer = trace.getTracer("tapir-ts"), propagator = propagation } = options;

  function start(request: ClientRequest): { span: Span; within: Context } {
    const name = `${request.method} ${request.endpoint.definition.pathTemplate}`;
    const span = tracer.startSpan(name, { kind: SpanKind.CLIENT, attributes: describe(request) });
    const within = trace.setSpan(context.active(), span);
    harmless(() => propagator.inject(within, request.headers, defaultTextMapSetter));
    return { span, within };
  }

  return {
    name: "opentelemetry-tracing",
    intercept(request, next) {
      const started = harmless(() => start(request));
      if (!started) return next(request);
      return watchAttempt(
        request,
        () => context.with(started.within, () => next({ ...request, "~around": withoutInstrumentation })),
        (outcome) => harmless(() => end(started.span, outcome)),
      );
    },
  };
}

function describe(request: ClientRequest): Attributes {
  const url = new URL(request.url);
  const attributes = attemptAttributes(request, url);
  // Without the query and `user:password@`, which may hold credentials.
  attributes["url.full"] = url.origin + url.pathname;
  if (request.attempt > 1) attributes["http.request.resend_count"] = request.attempt - 1;
  return attributes;
}

/** By the conventions, a 4xx is an error of the client's span, and the caller's own cancelling is not. */
function end(span: Span, outcome: Attributes): void {
  const errorType = outcome["error.type"];
  span.setAttributes(outcome);
  if (errorType && errorType !== "aborted") span.setStatus({ code: SpanStatusCode.ERROR });
  span.end();
}
