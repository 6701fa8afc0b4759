import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import type { Exchange, Interceptor, ServerResponse } from "../../endpoint/shared/interceptor.js";
import { compileOrigins, type Origins } from "./origins.js";

/** What `cors` takes. */
export interface CorsOptions {
  /** Whose pages may call: `"*"`, a list of origins and of patterns that must match whole, or a test. */
  readonly origins: Origins;
  /** Lets a page send its cookies. It can't go with any origin. */
  readonly credentials?: boolean | undefined;
  /** The request headers that a page may set. By default, whichever it asks for. */
  readonly allowHeaders?: readonly string[] | undefined;
  /** Response headers that a page may read, beside those that the endpoint declares. */
  readonly exposeHeaders?: readonly string[] | undefined;
  /** How long a browser may keep a preflight's answer. 600 by default. */
  readonly maxAgeSeconds?: number | undefined;
}

/** What a browser lets any page read. */
const SAFELISTED = [
  "cache-control",
  "content-language",
  "content-length",
  "content-type",
  "expires",
  "last-modified",
  "pragma",
];
/** What the server adds by itself, to a refusal or a file. */
const IMPLIED = ["www-authenticate", "allow", "accept-encoding", "content-disposition"];

/** Lets pages of other origins call the endpoints. Put it before any interceptor that answers by itself. */
export function cors(options: CorsOptions): Interceptor {
  checkOptionNames("cors()", options, {
    origins: true,
    credentials: true,
    allowHeaders: true,
    exposeHeaders: true,
    maxAgeSeconds: true,
  });
  const { origins, credentials = false, allowHeaders, exposeHeaders = [], maxAgeSeconds = 600 } = options;
  const allows = compileOrigins(origins, credentials);
  const allowed = allowHeaders && checkNames(allowHeaders, "allowHeaders").join(", ");
  const extra = checkNames(exposeHeaders, "exposeHeaders");
  if (!(Number.isInteger(maxAgeSeconds) && maxAgeSeconds >= 0))
    throw new TapirError(
      "INVALID_OPTION",
      "cors() needs a maxAgeSeconds that is a whole number of 0 or more.",
    );
  const exposed = new Map<AnyEndpoint | undefined, readonly string[]>([[undefined, extra]]);

  function preflight({ request }: Exchange, methods: string[], admitted: boolean): ServerResponse {
    const response: ServerResponse = { status: 204, headers: { allow: methods.join(", ") } };
    const names = allowed ?? request.headers["access-control-request-headers"];
    if (allowed === undefined) addVary(response, "Access-Control-Request-Headers");
    if (!admitted) return response;
    response.headers["access-control-allow-methods"] = methods.join(", ");
    if (names) response.headers["access-control-allow-headers"] = names;
    response.headers["access-control-max-age"] = String(maxAgeSeconds);
    return response;
  }

  function expose({ headers }: ServerResponse, { endpoint }: Exchange): void {
    const names = new Set([
      ...(exposed.get(endpoint) ?? extra),
      ...IMPLIED.filter((name) => name in headers),
    ]);
    if (names.size > 0) headers["access-control-expose-headers"] = [...names].join(", ");
  }

  return {
    name: "cors",
    preflights: true,
    prepare: (endpoint) => exposed.set(endpoint, [...declaredHeaders(endpoint), ...extra]),
    async intercept(exchange, next) {
      const { method, headers } = exchange.request;
      const origin = headers.origin?.toString();
      // With any origin, every response is alike, even to a request that names none. So a cache needs no Vary.
      const admitted = allows ? origin && (await allows(origin)) && origin : "*";
      const asks = method === "OPTIONS" && origin && headers["access-control-request-method"];
      const methods = asks ? exchange.allowedMethods() : [];
      const response = methods.length > 0 ? preflight(exchange, methods, Boolean(admitted)) : await next();
      if (allows) addVary(response, "Origin");
      if (!admitted) return response;
      response.headers["access-control-allow-origin"] = admitted;
      if (credentials) response.headers["access-control-allow-credentials"] = "true";
      if (!asks) expose(response, exchange);
      return response;
    },
  };
}

function declaredHeaders({ definition: { successes, errors } }: AnyEndpoint): string[] {
  return [...successes, ...errors]
    .flatMap(({ slots }) => slots.filter(({ part }) => part.in === "header"))
    .map(({ name }) => name.toLowerCase())
    .filter((name) => !SAFELISTED.includes(name));
}

function addVary({ headers }: ServerResponse, name: string): void {
  const names = headers.vary ? String(headers.vary).split(/\s*,\s*/) : [];
  if (!names.some((each) => each === "*" || each.toLowerCase() === name.toLowerCase()))
    headers.vary = [...names, name].join(", ");
}

function checkNames(names: readonly string[], option: string): string[] {
  if (
    Array.isArray(names) &&
    names.every((name) => typeof name === "string" && /^[\w!#$%&'*+.^`|~-]+$/.test(name))
  )
    return names.map((name: string) => name.toLowerCase());
  throw new TapirError("INVALID_OPTION", `cors() needs ${option} to be a list of header names.`);
}
