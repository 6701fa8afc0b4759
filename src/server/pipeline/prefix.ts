import { derive } from "../../endpoint/builder.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import { joinPaths, parsePath } from "../../endpoint/path.js";

/** The `prefix` option, with no last slash. */
export function checkPrefix(prefix: unknown = ""): string {
  if (typeof prefix === "string" && /^(\/(?![:.])[^/{}?#%*\\]+|\/\.\w[^/{}?#%*\\]*)*\/?$/.test(prefix))
    return prefix.replace(/\/$/, "");
  throw new TapirError(
    "INVALID_OPTION",
    `The prefix must be a plain path such as "/api", not ${JSON.stringify(prefix)}. Put a path parameter on a base endpoint.`,
  );
}

export function underPrefix(endpoint: AnyEndpoint, prefix: string): AnyEndpoint {
  if (!prefix) return endpoint;
  const pathTemplate = joinPaths(prefix, endpoint.definition.pathTemplate);
  return derive(endpoint, { pathTemplate, segments: parsePath(pathTemplate) });
}
