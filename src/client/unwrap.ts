import { ClientError } from "./error.js";

export type AnyCallResult = { status: number; headers: Headers } & (
  | { ok: true; value: unknown }
  | { ok: false; error: unknown }
);

/**
 * The value of a success. A declared error throws a `ClientError` of the kind "status", with it as the `cause`.
 *
 * @example
 * ```ts
 * import { endpoint, text } from "tapir-ts";
 * import { createClient, unwrap } from "tapir-ts/client";
 *
 * const motd = createClient(endpoint.get("/motd").out(text()).errorOut(404), { baseUrl: "https://example.com" });
 * console.log(unwrap(await motd()).toUpperCase());
 * ```
 */
export function unwrap<R extends AnyCallResult>(result: R): Extract<R, { ok: true }>["value"];
export function unwrap(result: AnyCallResult): unknown {
  if (result.ok) return result.value;
  if (result instanceof Promise) throw new TypeError("unwrap() takes a result. Write unwrap(await call()).");
  const { status, headers, error } = result;
  throw new ClientError("status", `The call gave the declared error ${status}`, {
    status,
    headers,
    cause: error,
  });
}
