import { Mismatch } from "../codec/mismatch.js";
import type { AnyEndpoint } from "../endpoint/endpoint.js";
import type { ClientRequest } from "../endpoint/shared/client-interceptor.js";
import type { InputError, Problem } from "../endpoint/shared/problem.js";
import { locate, MessageMismatch } from "../endpoint/wire/slots.js";

/** Why a call gave none of the results that its endpoint declares. */
export type ClientErrorKind = "input" | "network" | "timeout" | "aborted" | "refused" | "status" | "decode";

type Details = Partial<
  Pick<ClientError, "endpoint" | "status" | "headers" | "problem" | "body" | "errors" | "cause">
>;

/**
 * A call came to something that its endpoint doesn't declare. The message holds no value and no URL.
 *
 * @example
 * ```ts
 * import { endpoint } from "tapir-ts";
 * import { ClientError, createClient } from "tapir-ts/client";
 *
 * const ping = createClient(endpoint.get("/ping"), { baseUrl: "http://localhost:8080", timeoutMs: 500 });
 * try {
 *   await ping();
 * } catch (error) {
 *   if (!(error instanceof ClientError && error.kind === "timeout")) throw error;
 * }
 * ```
 */
export class ClientError extends Error {
  readonly kind: ClientErrorKind;
  /** The endpoint that was called. */
  declare readonly endpoint?: AnyEndpoint | undefined;
  /** Of the response, for "refused", "status" and "decode". */
  declare readonly status?: number | undefined;
  declare readonly headers?: Headers | undefined;
  /** For "refused": the server's reason. */
  declare readonly problem?: Problem | undefined;
  /** For "status": the start of the body. */
  declare readonly body?: string | undefined;
  /** For "input" and "decode": where a value doesn't fit. */
  declare readonly errors?: readonly InputError[] | undefined;

  constructor(kind: ClientErrorKind, message: string, { endpoint, headers, ...details }: Details = {}) {
    super(endpoint ? `${endpoint.show()} ${message}` : message);
    this.name = "ClientError";
    this.kind = kind;
    Object.assign(this, details);
    // Not enumerable, so that a logged error holds neither a cookie nor every schema of the endpoint.
    Object.defineProperties(this, { endpoint: { value: endpoint }, headers: { value: headers } });
  }
}

export const badInput = (endpoint: AnyEndpoint, reason: string, details?: Details): ClientError =>
  new ClientError("input", `can't be sent: ${reason}`, { endpoint, ...details });

/** Blames a value that doesn't fit on the response if there is one, and else on the caller. */
export function blame<T>(
  error: T,
  endpoint: AnyEndpoint,
  response?: { readonly status: number; readonly headers: Headers },
): T | ClientError {
  const misfit = error instanceof Mismatch ? locate(error) : error;
  if (!(misfit instanceof MessageMismatch)) return error;
  const { message, errors } = misfit;
  if (!response) return badInput(endpoint, message, { errors });
  const { status, headers } = response;
  return new ClientError("decode", `got a ${status} response that doesn't fit: ${message}`, {
    endpoint,
    status,
    headers,
    errors,
  });
}

/** Says why a request or its response broke off. Transports throw what they like, but the signal knows. */
export function brokenOff(
  { endpoint, signal }: Pick<ClientRequest, "endpoint" | "signal">,
  thrown?: unknown,
): ClientError {
  const cause: unknown = signal?.aborted ? signal.reason : thrown;
  if (cause instanceof ClientError && cause.endpoint === endpoint) return cause;
  const details = { endpoint, cause };
  if (!signal?.aborted) return new ClientError("network", `failed: ${rootMessageOf(cause)}`, details);
  return cause instanceof Error && cause.name === "TimeoutError"
    ? new ClientError("timeout", "timed out", details)
    : new ClientError("aborted", "was aborted", details);
}

/** `fetch` says "fetch failed", and keeps the reason in its cause. A failure at several addresses has only a code. */
export function rootMessageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const root: Error & { code?: string } = error.cause instanceof Error ? error.cause : error;
  return root.message || root.code || error.message;
}
