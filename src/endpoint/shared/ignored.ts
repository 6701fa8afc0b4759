import { type ApiSource, entriesOf } from "../api.js";
import { derivesFrom, isEndpoint } from "../builder.js";
import type { AnyEndpoint } from "../endpoint.js";
import { TapirError } from "../error.js";
import { isImplemented } from "./implemented.js";
import { isOperational } from "./operational.js";

/** What the interceptors of metrics and of traces all take. */
export interface IgnoreOptions {
  /** Endpoints, API records or implemented pieces to leave out, along with all that is built from them. */
  readonly ignoreEndpoints?: readonly ApiSource[] | undefined;
}

/**
 * A test for `exchange.endpoint`, decided once for each endpoint. `/metrics` and the health checks are always
 * ignored, and an unmatched request never is.
 */
export function compileIgnored(
  sources: readonly ApiSource[] = [],
): (endpoint: AnyEndpoint | undefined) => boolean {
  const bases = checked(sources).flatMap(endpointsOf);
  const decided = new WeakMap<AnyEndpoint, boolean>();
  return (endpoint) => {
    if (!endpoint) return false;
    let ignored = decided.get(endpoint);
    if (ignored === undefined) {
      ignored = isOperational(endpoint) || bases.some((base) => derivesFrom(endpoint, base));
      decided.set(endpoint, ignored);
    }
    return ignored;
  };
}

function checked(sources: readonly ApiSource[]): readonly ApiSource[] {
  try {
    if (Array.isArray(sources)) entriesOf(sources);
    else throw new TypeError("not an array");
  } catch (cause) {
    throw new TapirError(
      "INVALID_OPTION",
      "ignoreEndpoints takes an array of endpoints, API records or implemented pieces, such as [api.health].",
      { cause },
    );
  }
  return sources;
}

// Not `entriesOf`: it names an endpoint by deriving a new one, which no served endpoint descends from.
function endpointsOf(source: ApiSource): AnyEndpoint[] {
  if (isEndpoint(source)) return [source];
  if (isImplemented(source)) return source["~served"].map(({ endpoint }) => endpoint);
  return Object.values<ApiSource>(source).flatMap(endpointsOf);
}
