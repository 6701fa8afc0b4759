import { TapirError } from "../../endpoint/error.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import { compileIgnored, type IgnoreOptions } from "../../endpoint/shared/ignored.js";
import { type Exchange, type Interceptor, watching } from "../../endpoint/shared/interceptor.js";

/** What `requestLog` can be given. */
export interface RequestLogOptions extends IgnoreOptions {
  /** A header from which to take the request's id, such as the "x-request-id" of your proxy. None by default. */
  readonly idHeader?: string | undefined;
}

const USABLE_ID = /^[!-~]{1,128}$/;

/**
 * An access log: one line as each request ends. It also sends the request's id as `x-request-id`.
 *
 * @example
 * ```ts
 * import { healthEndpoints, requestLog, serve } from "tapir-ts/server";
 *
 * const interceptors = [requestLog({ idHeader: "x-request-id" })];
 * await serve({ endpoints: healthEndpoints(), interceptors, port: 8080 });
 * ```
 */
export function requestLog(options: RequestLogOptions = {}): Interceptor {
  checkOptionNames("requestLog()", options, { ignoreEndpoints: true, idHeader: true });
  const isIgnored = compileIgnored(options.ignoreEndpoints);
  const idHeader = checkIdHeader(options.idHeader);

  function watch(exchange: Exchange, elapsedMs = 0): void {
    const start = performance.now() - elapsedMs;
    const given = idHeader && exchange.request.headers[idHeader];
    if (typeof given === "string" && USABLE_ID.test(given)) exchange["~identify"]?.(given);
    // Now, since a connection that has closed no longer knows its peer.
    const { id, method, url, remoteAddress } = exchange.request;
    exchange.onHeaders(({ headers }) => {
      if (USABLE_ID.test(id)) headers["x-request-id"] ??= id;
    });
    if (isIgnored(exchange.endpoint)) return;
    exchange.onEnd(({ outcome, response }) => {
      const durationMs = Math.round((performance.now() - start) * 10) / 10;
      // The query is left out, since it may hold a key.
      const path = url.split("?", 1)[0];
      const route = exchange.endpoint?.definition.pathTemplate;
      const status = response?.status;
      exchange.log.info({ method, path, route, status, outcome, durationMs, remoteAddress }, "Request ended");
    });
  }

  return { name: "requestLog", intercept: watching(watch), observe: watch };
}

function checkIdHeader(name: string | undefined): string | undefined {
  if (name === undefined || (typeof name === "string" && /^[\w-]+$/.test(name))) return name?.toLowerCase();
  throw new TapirError("INVALID_OPTION", 'requestLog() needs idHeader to be a name such as "x-request-id".');
}
