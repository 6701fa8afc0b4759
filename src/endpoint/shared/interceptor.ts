import type { AnyEndpoint } from "../endpoint.js";
import type { Payload } from "../wire/message.js";
import type { Logger, ServerRequest } from "./context.js";

/** A response on its way out. */
export interface ServerResponse {
  status: number;
  /** By lower-case name. */
  headers: Record<string, string | string[]>;
  body?: Payload | undefined;
}

/** How an exchange ended. */
export interface Ending {
  /** The last byte was written, the body failed midway, or the client went away. */
  readonly outcome: "completed" | "failed" | "aborted";
  /** The response, if its headers went out. */
  readonly response: ServerResponse | undefined;
  /** What a guard, the logic, an interceptor or the body threw. A 500 for it still ends as "completed". */
  readonly error: Error | undefined;
}

/** One request and its response. */
export interface Exchange {
  readonly request: ServerRequest;
  /** `request.method`, without the cost of building `request`. */
  readonly method: string;
  /** The endpoint that matched, with its name and the host's prefix. It is one object for all its requests. */
  readonly endpoint: AnyEndpoint | undefined;
  readonly log: Logger;
  /** The methods that the request's path has. */
  allowedMethods(): string[];
  /** Adds fields to each later line of `log` and of the logic's `context.log`. */
  annotateLog(fields: Record<string, unknown>): void;
  /** Fires at most once, with the final response, as its headers go out. */
  onHeaders(callback: (response: ServerResponse) => void): void;
  /** Fires at most once, as soon as there is an `Ending.error`: before the 500 is sent or the body is cut. */
  onError(callback: (error: Error) => void): void;
  /** Fires exactly once. What a callback throws is logged and changes nothing. */
  onEnd(callback: (ending: Ending) => void): void;
  /** The host's own request. */
  readonly "~native"?: unknown;
  /** Whether it was made within another exchange and crossed no network, as the call of an MCP tool is. */
  readonly "~inProcess"?: boolean;
  /** Replaces the request's id. */
  "~identify"?(id: string): void;
}

/** Wraps each exchange. It sees every response, refusals and 500s too, and may answer without `next`. */
export interface Interceptor {
  readonly name: string;
  /** `next` never rejects. It runs the rest in the caller's async context, and a lazy body too. */
  intercept(
    exchange: Exchange,
    next: () => Promise<ServerResponse>,
  ): ServerResponse | Promise<ServerResponse>;
  /**
   * Called in place of `intercept` for a request to an endpoint that a hook of the host answers, such
   * as with a rate limit's 429. `onHeaders` and `onEnd` fire as usual. `elapsedMs` is how long the host has taken.
   */
  observe?(exchange: Exchange, elapsedMs: number): void;
  /** Called at start-up for each endpoint, as `exchange.endpoint` will give it. */
  prepare?(endpoint: AnyEndpoint): void;
  /** Asks for OPTIONS requests to the endpoints' paths, which a host app would otherwise answer. */
  readonly preflights?: boolean;
}

type Watch = (exchange: Exchange) => void;

/** The `intercept` of an interceptor that only watches, which the server runs with no promise. `watch` never throws. */
export function watching(watch: Watch): Interceptor["intercept"] {
  const intercept: Interceptor["intercept"] = (exchange, next) => {
    watch(exchange);
    return next();
  };
  return Object.assign(intercept, { "~watch": watch });
}

export const watcherOf = (interceptor: { readonly intercept: object }): Watch | undefined =>
  (interceptor.intercept as { "~watch"?: Watch })["~watch"];
