import type { Attributes } from "@opentelemetry/api";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { ServerRequest } from "../../endpoint/shared/context.js";
import type { Ending } from "../../endpoint/shared/interceptor.js";
import { methodOf } from "../method.js";

// The attributes of the HTTP semantic conventions that spans and metrics share. Each has few values,
// and none that a caller can invent: https://opentelemetry.io/docs/specs/semconv/http/

/** What a request's head says. An unmatched request has no route. */
export function requestAttributes(request: ServerRequest, endpoint: AnyEndpoint | undefined): Attributes {
  const attributes: Attributes = {
    "http.request.method": methodOf(request),
    "url.scheme": request.protocol,
    "network.protocol.version": request.httpVersion === "2.0" ? "2" : request.httpVersion,
  };
  if (endpoint) attributes["http.route"] = endpoint.definition.pathTemplate;
  return attributes;
}

/** The status, if one was sent, and the kind of error, if there was one. */
export function responseAttributes(ending: Ending): Attributes {
  const attributes: Attributes = {};
  const errorType = errorTypeOf(ending);
  if (ending.response) attributes["http.response.status_code"] = ending.response.status;
  if (errorType) attributes["error.type"] = errorType;
  return attributes;
}

function errorTypeOf({ outcome, response, error }: Ending): string | undefined {
  if (outcome === "aborted" && !response) return "aborted";
  if (error) return classOf(error);
  if (response && response.status >= 500) return String(response.status);
  return outcome === "failed" ? "_OTHER" : undefined;
}

/** Many subclasses of `Error` leave its `name` as it is. */
export const classOf = (error: Error): string =>
  (error.name === "Error" ? error.constructor.name : error.name) || "Error";
