import { TapirError } from "../../endpoint/error.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import { compileIgnored, type IgnoreOptions } from "../../endpoint/shared/ignored.js";
import type { Exchange, Interceptor } from "../../endpoint/shared/interceptor.js";
import { activeSpanFinders } from "../spans.js";
import { authorityOf, pathOf } from "../target.js";
import { replaceHandshakeSpan } from "./handshake-span.js";
import { claim, requestSpanAround } from "./request-span.js";
import { activeTraceSpan, type DatadogSpan, type DatadogTracer, idsOf } from "./tracer.js";

/** The options of `datadogTracing`. The trace of an ignored endpoint is dropped. */
export type DatadogTracingOptions = IgnoreOptions;

/**
 * An interceptor that gives dd-trace's span of each request its resource, such as `GET /books/{id}`.
 *
 * @example
 * ```ts
 * import tracer from "dd-trace";
 * import type { Implemented } from "tapir-ts";
 * import { datadogTracing } from "tapir-ts/datadog";
 * import { serve } from "tapir-ts/server";
 *
 * declare const books: Implemented;
 *
 * await serve({ endpoints: books, interceptors: [datadogTracing(tracer)], port: 8080 });
 * ```
 */
export function datadogTracing(tracer: DatadogTracer, options: DatadogTracingOptions = {}): Interceptor {
  checkOptionNames("datadogTracing()", options, { ignoreEndpoints: true });
  if (typeof tracer?.scope !== "function") {
    throw new TapirError(
      "INVALID_OPTION",
      'datadogTracing takes the tracer of dd-trace: import tracer from "dd-trace", and pass that.',
    );
  }
  const isIgnored = compileIgnored(options.ignoreEndpoints);
  const findSpan = () => activeTraceSpan(tracer);

  /** Describes the request's span, and gives the span under which to go on. */
  function enter(exchange: Exchange, elapsedMs = 0): DatadogSpan | null {
    try {
      const active = tracer.scope().active();
      const found = exchange["~inProcess"] ? undefined : requestSpanAround(active);
      const span = found && claim(found) ? found : startSpan(tracer, exchange, elapsedMs);
      describe(span, exchange);
      // The trace of a call in process is that of the request around it.
      if (isIgnored(exchange.endpoint) && !exchange["~inProcess"]) span.setTag("manual.drop", true);
      // dd-trace finishes its span before `onEnd` fires.
      exchange.onError((error) => span.setTag("error", error));
      const { traceId, spanId } = idsOf(span);
      // A tracer that is off has no ids.
      if (/[^0]/.test(traceId)) exchange.annotateLog({ trace_id: traceId, span_id: spanId });
      return span === found ? active : span;
    } catch (err) {
      exchange.log.error({ err }, "the request's span could not be started");
      return null;
    }
  }

  return {
    name: "datadog-tracing",
    prepare: (endpoint) => void activeSpanFinders.set(endpoint, findSpan),
    observe: (exchange, elapsedMs) => void enter(exchange, elapsedMs),
    intercept(exchange, next) {
      const span = enter(exchange);
      return span ? tracer.scope().activate(span, next) : next();
    },
  };
}

function describe(span: DatadogSpan, { request, endpoint }: Exchange): void {
  const route = endpoint?.definition.pathTemplate;
  span.addTags({
    "resource.name": route ? `${request.method} ${route}` : request.method,
    "http.route": route,
    // dd-trace hides only the query values that look like secrets, and an API key may have any name.
    "http.url": `${request.protocol}://${authorityOf(request)?.text ?? "unknown"}${pathOf(request)}`,
  });
}

/** For a request that dd-trace didn't see: a WebSocket's, a call in process, or any if its `http` plugin is off. */
function startSpan(tracer: DatadogTracer, exchange: Exchange, elapsedMs: number): DatadogSpan {
  const { method, headers } = exchange.request;
  const outer = exchange["~inProcess"] && tracer.scope().active();
  const span = tracer.startSpan("web.request", {
    childOf: outer || tracer.extract("http_headers", headers),
    tags: { "span.kind": outer ? "internal" : "server", "span.type": "web", "http.method": method },
    ...(elapsedMs > 0 && { startTime: Date.now() - elapsedMs }),
  });
  claim(span);
  replaceHandshakeSpan(exchange.request, span);
  exchange.onEnd(({ response, error }) => {
    if (response) span.setTag("http.status_code", response.status);
    if (!error && response && response.status >= 500) span.setTag("error", true);
    span.finish();
  });
  return span;
}
