import { ClientError } from "../client/error.js";
import type { CallOptions } from "../client/options/options.js";
import type { AnyCallResult } from "../client/unwrap.js";
import { findError } from "../endpoint/definition.js";
import type { AnyEndpoint } from "../endpoint/endpoint.js";
import { DeclaredError } from "./error.js";

export type AnyCall = (input: unknown, options: CallOptions) => Promise<AnyCallResult>;

/** TanStack's `retry` option. */
export type Retry = boolean | number | ((failures: number, error: Error) => boolean);

// TanStack tells a `retry` function only the error, and by being set it hides the QueryClient's own
// option. So each failure is noted here with the option that holds for it.
const retries = /* @__PURE__ */ new WeakMap<object, Retry>();

/** Gives a call's data, or throws its error. `usualRetry` is the option for a failure that may pass. */
export async function dataOf(
  endpoint: AnyEndpoint,
  call: Promise<AnyCallResult>,
  usualRetry: () => Retry,
): Promise<unknown> {
  try {
    const result = await call;
    // TanStack takes undefined for a mistake.
    if (result.ok) return result.value ?? null;
    throw new DeclaredError(endpoint, result);
  } catch (error) {
    if (error instanceof Object) retries.set(error, !isFinal(error) && usualRetry());
    // The types promise that an error with a declared status has the declared value.
    if (error instanceof ClientError && findError(endpoint.definition.errors, error.status ?? 0))
      Object.assign(error, { status: undefined });
    throw error;
  }
}

/** Whether the same request would fail in the same way. */
function isFinal(error: object): boolean {
  if (error instanceof DeclaredError) return error.status < 500;
  if (!(error instanceof ClientError)) return false;
  const { kind, status = 0 } = error;
  return kind === "input" || (status >= 400 && status < 500 && status !== 408 && status !== 429);
}

export function shouldRetry(failures: number, error: Error): boolean {
  const retry = retries.get(error) ?? false;
  if (typeof retry === "function") return retry(failures, error);
  return typeof retry === "number" ? failures < retry : retry;
}
