import { type Attributes, type Span, SpanStatusCode } from "@opentelemetry/api";
import type { Ending, Exchange } from "../../endpoint/shared/interceptor.js";
import { methodOf } from "../method.js";
import { authorityOf, pathOf } from "../target.js";
import { classOf, requestAttributes, responseAttributes } from "./attributes.js";

export function nameOf({ request, endpoint }: Exchange): string {
  const method = methodOf(request) === "_OTHER" ? "HTTP" : request.method;
  return endpoint ? `${method} ${endpoint.definition.pathTemplate}` : method;
}

export function describeRequest({ request, endpoint }: Exchange): Attributes {
  const attributes = requestAttributes(request, endpoint);
  const authority = authorityOf(request);
  const userAgent = request.headers["user-agent"];
  attributes["url.path"] = pathOf(request);
  if (authority) {
    attributes["server.address"] = authority.host;
    attributes["server.port"] = authority.port;
  }
  if (request.remoteAddress) attributes["client.address"] = request.remoteAddress;
  if (userAgent) attributes["user_agent.original"] = userAgent;
  if (methodOf(request) === "_OTHER") attributes["http.request.method_original"] = request.method;
  return attributes;
}

/** A 4xx and a client that leaves are the client's doing, so neither marks the span as an error. */
export function recordEnding(span: Span, ending: Ending): void {
  if (!span.isRecording()) return;
  const { outcome, response, error } = ending;
  span.setAttributes(responseAttributes(ending));
  if (error) recordError(span, error);
  else if (outcome === "failed" || (response && response.status >= 500)) {
    span.setStatus({ code: SpanStatusCode.ERROR });
  }
}

export function recordError(span: Span, error: Error): void {
  if (!span.isRecording()) return;
  span.recordException(error);
  span.setAttribute("error.type", classOf(error));
  span.setStatus({ code: SpanStatusCode.ERROR, message: error.message });
}
