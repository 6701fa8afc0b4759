import { readHttpDate } from "../../endpoint/parts/http-date.js";
import type { ClientRequest, ClientResponse, Transport } from "../../endpoint/shared/client-interceptor.js";
import { ClientError } from "../error.js";
import { isLazy } from "../request/upload.js";
import { type Lifetime, MAX_DELAY_MS } from "./lifetime.js";

/** When a call is tried again. A POST, a PATCH or a streamed body never is. */
export interface RetryOptions {
  /** In all, with the first. 3 by default. */
  readonly attempts?: number;
  /** The longest wait before the first retry. It doubles for each later one. 200 ms by default. */
  readonly delayMs?: number;
  /** The longest wait of all. A response whose Retry-After asks for more is final. 10 s by default. */
  readonly maxDelayMs?: number;
  /** Retried beside network failures. 408, 429, 502, 503 and 504 by default. */
  readonly statuses?: readonly number[];
}

/** How an event stream that has broken is opened again. */
export interface ReconnectOptions extends RetryOptions {
  /** How many connections in a row may fail, counting the one that broke. No limit by default. */
  readonly attempts?: number;
  /** The longest first wait, unless the server has sent a `retry`. It doubles at each failure. 200 ms by default. */
  readonly delayMs?: number;
  /** The longest wait of all, unless the server asks for more. 10 s by default. */
  readonly maxDelayMs?: number;
}

export type RetryPolicy = Required<RetryOptions>;

const policyReader =
  (option: string, usualAttempts: number) =>
  (
    given: boolean | RetryOptions | undefined,
    invalid: (reason: string) => Error,
  ): RetryPolicy | undefined => {
    if (!given) return undefined;
    const options = given === true ? {} : given;
    const { attempts = usualAttempts, delayMs = 200, maxDelayMs = 10_000 } = options;
    const { statuses = [408, 429, 502, 503, 504] } = options;
    const inRange = attempts >= 1 && delayMs >= 0 && maxDelayMs >= 0;
    if (typeof options === "object" && inRange && Array.isArray(statuses))
      return { attempts, delayMs, maxDelayMs: Math.min(maxDelayMs, MAX_DELAY_MS), statuses };
    throw invalid(`${option} must be true, or a record with attempts of 1 or more and delays of 0 or more`);
  };

export const retryPolicy = /* @__PURE__ */ policyReader("retry", 3);
export const reconnectPolicy = /* @__PURE__ */ policyReader("reconnect", Infinity);

/** RFC 9110, section 9.2.2. */
export const isIdempotent = (method: string | undefined): boolean => method !== "POST" && method !== "PATCH";

export const isRepeatable = ({ method, body }: ClientRequest): boolean =>
  isIdempotent(method) && !isLazy(body);

/** A random share of a bound that doubles, so that clients which failed together don't come back together. */
export const backOffMs = ({ delayMs, maxDelayMs }: RetryPolicy, failures: number): number =>
  Math.random() * Math.min(maxDelayMs, delayMs * 2 ** Math.min(failures - 1, 64));

/** Sends a request and reads its response, again while it fails in a way that may pass. */
export async function withRetries<T>(
  policy: RetryPolicy,
  request: ClientRequest,
  lifetime: Lifetime,
  send: Transport,
  read: (response: ClientResponse, lifetime: Lifetime) => Promise<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    let waitMs = backOffMs(policy, attempt);
    const mayWait = () =>
      attempt < policy.attempts &&
      waitMs <= policy.maxDelayMs &&
      performance.now() + waitMs < lifetime.deadline;
    try {
      const response = await send({ ...request, headers: { ...request.headers }, attempt });
      const passing = policy.statuses.includes(response.status);
      if (passing)
        waitMs = Math.max(
          waitMs,
          retryAfterMs((name) => response.header(name)),
        );
      if (!(passing && mayWait())) return await read(response, lifetime);
      response.discard();
    } catch (error) {
      if (!(error instanceof ClientError && error.kind === "network" && mayWait())) throw error;
    }
    await lifetime.pause(waitMs);
  }
}

/** RFC 9110, section 10.2.3: seconds, or a date. A date is by the server's clock, which may not agree with ours. */
export function retryAfterMs(header: (name: string) => string | null | undefined): number {
  const timeIn = (text: string) => readHttpDate(text)?.getTime() ?? Date.parse(text);
  const text = header("retry-after") ?? "";
  if (/^[\d.]+$/.test(text)) return Number(text) * 1000 || 0;
  return timeIn(text) - (timeIn(header("date") ?? "") || Date.now()) || 0;
}
