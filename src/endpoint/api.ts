import { derive, isEndpoint } from "./builder.js";
import type { AnyEndpoint } from "./endpoint.js";
import { TapirError } from "./error.js";
import { type Implemented, isImplemented, type ServerEndpoint } from "./shared/implemented.js";

/** A plain record of endpoints, nested at will. */
export interface Api {
  readonly [key: string]: AnyEndpoint | Api;
}

/** Whatever holds endpoints: one, an API record, something implemented, or an array of these. */
export type ApiSource = AnyEndpoint | Api | Implemented | readonly ApiSource[];

/** One endpoint of an API. */
export interface Entry {
  /** With its default name, if it has no other. */
  readonly endpoint: AnyEndpoint;
  /** What its name must be unique in: its record for a default name, and else nothing narrower than the API. */
  readonly namespace: object | undefined;
  readonly served: ServerEndpoint | undefined;
}

export const joinKeys = (...keys: (string | undefined)[]): string => keys.filter(Boolean).join(".");

export const withDefaultName = (endpoint: AnyEndpoint, name: string): AnyEndpoint =>
  name && endpoint.definition.name === undefined ? derive(endpoint, { name }) : endpoint;

export function entriesOf(source: ApiSource, key = "", namespace: object = source): Entry[] {
  const entry = (endpoint: AnyEndpoint, name: string, served?: ServerEndpoint): Entry => ({
    endpoint: withDefaultName(endpoint, name),
    namespace: endpoint.definition.name === undefined ? namespace : undefined,
    served,
  });
  if (isEndpoint(source)) return [entry(source, key)];
  if (isImplemented(source))
    return source["~served"].map((served) => entry(served.endpoint, joinKeys(key, served.key), served));
  if (Array.isArray(source)) return source.flatMap((item: ApiSource) => entriesOf(item, key));
  const isRecord = typeof source === "object" && source !== null && !(source instanceof Promise);
  if (!isRecord || "_zod" in source || "~wire" in source) {
    throw new TapirError(
      "INVALID_API",
      `${key ? `"${key}"` : "The API"} is neither an endpoint nor a record of endpoints.`,
    );
  }
  return Object.entries(source as Api).flatMap(([name, item]) =>
    entriesOf(item, joinKeys(key, name), namespace),
  );
}
