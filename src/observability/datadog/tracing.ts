import { TapirError } from "../../endpoint/error.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import type { Exchange, Interceptor } from "../../endpoint/shared/interceptor.js";
import { compileIgnored, type IgnoreOptions } from "../ignored.js";
import { activeSpanFinders } from "../spans.js";
import { authorityOf, pathOf } from "../target.js";
import { activeTraceSpan, type DatadogSpan, type DatadogTracer, idsOf } from "./tracer.js";

/** The options of `datadogTracing`. The trace of an ignored endpoint is dropped. */
export type DatadogTracingOptions = IgnoreOptions;

/** An interceptor that gives dd-trace's span of each request its resource, such as `GET /books/{id}`. */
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

  function enter(exchange: Exchange): DatadogSpan | undefined {
    try {
      const span = tracer.scope().active() ?? startSpan(tracer, exchange);
      describe(span, exchange);
      if (isIgnored(exchange.endpoint)) span.setTag("manual.drop", true);
      // dd-trace finishes its span before `onEnd` fires.
      exchange.onError((error) => span.setTag("error", error));
      const { traceId, spanId } = idsOf(span);
      // A tracer that is off has no ids.
      if (/[^0]/.test(traceId)) exchange.annotateLog({ trace_id: traceId, span_id: spanId });
      return span;
    } catch (err) {
      exchange.log.error({ err }, "the request's span could not be started");
      return undefined;
    }
  }

  return {
    name: "datadog-tracing",
    prepare: (endpoint) => void activeSpanFinders.set(endpoint, findSpan),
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

/** For a request that dd-trace didn't see: a WebSocket's, or any if its `http` plugin is off. */
function startSpan(tracer: DatadogTracer, exchange: Exchange): DatadogSpan {
  const { method, headers } = exchange.request;
  const span = tracer.startSpan("web.request", {
    childOf: tracer.extract("http_headers", headers),
    tags: { "span.kind": "server", "span.type": "web", "http.method": method },
  });
  exchange.onEnd(({ response, error }) => {
    if (response) span.setTag("http.status_code", response.status);
    if (!error && response && response.status >= 500) span.setTag("error", true);
    span.finish();
  });
  return span;
}
