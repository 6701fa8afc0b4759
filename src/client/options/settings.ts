import { Mismatch } from "../../codec/mismatch.js";
import { TapirError } from "../../endpoint/error.js";
import type { ClientInterceptor, Transport } from "../../endpoint/shared/client-interceptor.js";
import { fetchTransport } from "../fetch/transport.js";
import { layHeaders } from "../request/headers.js";
import { isDuration } from "../sending/lifetime.js";
import { followingRedirects } from "../sending/redirects.js";
import { type RetryPolicy, reconnectPolicy, retryPolicy } from "../sending/retry.js";
import { layFetchOptions } from "./fetch-options.js";
import type { ClientOptions } from "./options.js";

/** A client's options, checked and ready for its calls. */
export interface Settings
  extends Pick<ClientOptions, "security" | "timeoutMs" | "credentials" | "reconnect" | "fetchOptions"> {
  /** With no slash at the end. */
  readonly baseUrl: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly retry: RetryPolicy | undefined;
  /** One attempt: the interceptors, then the redirects, then the transport. */
  readonly send: Transport;
}

const invalid = (reason: string) => new TapirError("INVALID_OPTION", `createClient(): ${reason}.`);

export function settingsOf(options: ClientOptions): Settings {
  const baseUrl = checkBaseUrl(options?.baseUrl);
  const { security, timeoutMs, credentials, reconnect } = options;
  const { interceptors = [], transport = fetchTransport() } = options;
  if (timeoutMs !== undefined && !isDuration(timeoutMs)) throw invalid("timeoutMs must be a number above 0");
  if (!interceptors.every((interceptor) => typeof interceptor?.intercept === "function"))
    throw invalid("each interceptor must be { name, intercept(request, next) }");
  reconnectPolicy(reconnect, invalid);
  return {
    baseUrl,
    security,
    timeoutMs,
    credentials,
    reconnect,
    headers: checked(() => layHeaders({}, options.headers)),
    fetchOptions: checked(() => layFetchOptions(undefined, options.fetchOptions)),
    retry: retryPolicy(options.retry, invalid),
    // Redirects are inside, so that a credential which an interceptor adds stays at its origin too.
    send: interceptors.reduceRight(intercepted, followingRedirects(transport)),
  };
}

const intercepted =
  (next: Transport, interceptor: ClientInterceptor): Transport =>
  async (request) =>
    interceptor.intercept(request, next);

function checkBaseUrl(given: string | URL | undefined): string {
  try {
    const { href, origin, pathname } = new URL(given ?? "http:", globalThis.location?.href);
    if (given !== undefined && /^https?:/.test(href) && href === origin + pathname)
      return href.replace(/\/+$/, "");
  } catch {}
  throw invalid('baseUrl must be like "https://example.com/api", with no password, query or fragment');
}

function checked<T>(check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw error instanceof Mismatch ? invalid(error.message) : error;
  }
}
