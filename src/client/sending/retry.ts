import { TapirError } from "../../endpoint/error.js";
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

export type RetryPolicy = Required<RetryOptions>;

export function retryPolicy(given: boolean | RetryOptions | undefined): RetryPolicy | undefined {
  if (!given) return undefined;
  const options = given === true ? {} : given;
  const { attempts = 3, delayMs = 200, maxDelayMs = 10_000, statuses = [408, 429, 502, 503, 504] } = options;
  if (
    typeof options === "object" &&
    attempts >= 1 &&
    delayMs >= 0 &&
    maxDelayMs >= 0 &&
    Array.isArray(statuses)
  )
    return { attempts, delayMs, maxDelayMs: Math.min(maxDelayMs, MAX_DELAY_MS), statuses };
  throw new TapirError(
    "INVALID_OPTION",
    "createClient(): retry must be true, or a record with attempts of 1 or more and delays of 0 or more.",
  );
}

/** RFC 9110, section 9.2.2. */
export const isRepeatable = ({ method, body }: ClientRequest): boolean =>
  method !== "POST" && method !== "PATCH" && !isLazy(body);

/** Sends a request and reads its response, again while it fails in a way that may pass. */
export async function withRetries<T>(
  policy: RetryPolicy,
  request: ClientRequest,
  lifetime: Lifetime,
  send: Transport,
  read: (response: ClientResponse, lifetime: Lifetime) => Promise<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    // Full jitter, so that clients which failed together don't come back together.
    let waitMs = Math.random() * Math.min(policy.maxDelayMs, policy.delayMs * 2 ** (attempt - 1));
    const mayWait = () =>
      attempt < policy.attempts &&
      waitMs <= policy.maxDelayMs &&
      performance.now() + waitMs < lifetime.deadline;
    try {
      const response = await send({ ...request, headers: { ...request.headers }, attempt });
      const passing = policy.statuses.includes(response.status);
      if (passing) waitMs = Math.max(waitMs, retryAfterMs(response));
      if (!(passing && mayWait())) return await read(response, lifetime);
      response.discard();
    } catch (error) {
      if (!(error instanceof ClientError && error.kind === "network" && mayWait())) throw error;
    }
    await pause(waitMs, lifetime);
  }
}

/** RFC 9110, section 10.2.3: seconds, or a date. */
function retryAfterMs(response: ClientResponse): number {
  const text = response.header("retry-after") ?? "";
  return (/^[\d.]+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - Date.now()) || 0;
}

function pause(ms: number, lifetime: Lifetime): Promise<void> {
  return lifetime.within(
    new Promise((resolve) => {
      const timer = setTimeout(resolve, ms);
      lifetime.onEnd(() => clearTimeout(timer));
    }),
  );
}
