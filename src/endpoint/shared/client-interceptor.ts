import type { Method } from "../definition.js";
import type { AnyEndpoint } from "../endpoint.js";
import type { Channel } from "../wire/message.js";

/** One attempt at a call. To change more than its headers, pass a copy on. */
export interface ClientRequest {
  /** With its name. It is one object for all its calls. */
  readonly endpoint: AnyEndpoint;
  readonly method: Method;
  /** Absolute and escaped. Its query may hold a credential. */
  readonly url: string;
  /** By lower-case name. Each attempt has its own record, which may be changed. */
  readonly headers: Record<string, string>;
  /** An async iterable can be read only once. */
  readonly body: string | Uint8Array | Blob | AsyncIterable<Uint8Array> | undefined;
  /** Aborts the request, and the body of its response. */
  readonly signal: AbortSignal | undefined;
  /** 1 for the first attempt, 2 for the first retry. */
  readonly attempt: number;
  /** Whether the request opens a WebSocket. */
  readonly upgrade: boolean;
  /** The client's option of this name, for a browser's `fetch`. */
  readonly credentials: "omit" | "same-origin" | "include" | undefined;
  /** The client's and the call's option of this name, for `fetch`. */
  readonly fetchOptions?: Readonly<Record<string, unknown>> | undefined;
  /** Set once a redirect has led to another origin. Only a transport sees such a request. */
  readonly crossOrigin?: boolean;
  /** Wraps each call of a built-in transport, but not what a user's transport does around that call. */
  readonly "~around"?: (send: () => Promise<ClientResponse>) => Promise<ClientResponse>;
}

/** A response whose headers have arrived. Exactly one of `bytes`, `chunks` and `discard` takes its body. */
export interface ClientResponse {
  readonly status: number;
  /** Built on first use, so `header` is cheaper. */
  readonly headers: Headers;
  /** The WebSocket that a 101 opened. */
  readonly channel?: Channel | undefined;
  /** `name` is in lower case. Repeated headers come joined. */
  header(name: string): string | undefined;
  /** The whole body, free of its content coding. */
  bytes(): Promise<Uint8Array>;
  /** The same, as fast as it is read. */
  chunks(): AsyncIterable<Uint8Array>;
  /** Gives up what is left of the body, and ends a `chunks` under way. It may be called at any time. */
  discard(): void;
}

/** Sends one request, and follows no redirect. */
export type Transport = (request: ClientRequest) => Promise<ClientResponse>;

/** Wraps each attempt at a call, with the redirects that it follows. The first is the outermost. */
export interface ClientInterceptor {
  readonly name: string;
  /** `next` gives a response of any status. If none comes, it rejects with a `ClientError`, which has a `kind`. */
  intercept(request: ClientRequest, next: Transport): Promise<ClientResponse>;
}
