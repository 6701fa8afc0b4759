import type { Awaitable } from "../../codec/awaitable.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { ClientInterceptor, Transport } from "../../endpoint/shared/client-interceptor.js";
import type { HeaderValues } from "../request/headers.js";
import type { ReconnectOptions, RetryOptions } from "../sending/retry.js";
import type { FetchOptions } from "./fetch-options.js";
import type { Security } from "./security.js";

/** What `createClient` can be given. */
export interface ClientOptions<A = AnyEndpoint> {
  /** Its path is kept. In a browser it may be relative to the page, such as "/api". */
  readonly baseUrl: string | URL;
  /** A function is asked at each call of a secured endpoint, so it can give a fresh token. */
  readonly security?: Security<A> | ((endpoint: AnyEndpoint) => Awaitable<Security<A>>) | undefined;
  /** Sent with every call. The endpoint's own parts outrank them. */
  readonly headers?: HeaderValues | undefined;
  /** For a whole call, with its retries and its body. For a stream or a WebSocket, until it opens. None by default. */
  readonly timeoutMs?: number | undefined;
  /** Off by default. */
  readonly retry?: boolean | RetryOptions | undefined;
  /** Whether an event stream that breaks goes on from `Last-Event-ID`. Off by default. */
  readonly reconnect?: boolean | ReconnectOptions | undefined;
  /** The first is the outermost. */
  readonly interceptors?: readonly ClientInterceptor[] | undefined;
  /** The global `fetch` by default. */
  readonly transport?: Transport | undefined;
  /** Passed on to `fetch`: whether a browser sends its cookies. */
  readonly credentials?: "omit" | "same-origin" | "include" | undefined;
  /** Passed on to `fetch` at every call. */
  readonly fetchOptions?: FetchOptions | undefined;
}

/** What one call can be given. */
export interface CallOptions<E = AnyEndpoint> {
  /** Aborts the call, and any stream or WebSocket that it has opened. */
  readonly signal?: AbortSignal | undefined;
  /** They outrank all other headers. */
  readonly headers?: HeaderValues | undefined;
  /** Replaces the client's credentials, key by key. */
  readonly security?: Security<E> | ((endpoint: AnyEndpoint) => Awaitable<Security<E>>) | undefined;
  /** Replaces the client's. `Infinity` lifts it. */
  readonly timeoutMs?: number | undefined;
  /** Which of the response's media types to prefer. The first declared by default. */
  readonly accept?: string | undefined;
  /** Which of the request's media types to send. By default, the one that fits the value best. */
  readonly contentType?: string | undefined;
  /** Replaces the client's. */
  readonly reconnect?: boolean | ReconnectOptions | undefined;
  /** Passed on to `fetch`, such as `{ cache, next }`. They replace the client's, key by key. */
  readonly fetchOptions?: FetchOptions | undefined;
}
