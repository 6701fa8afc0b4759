/** A success. With no status of its own, it is the first success that the endpoint declares. */
export interface Ok<Status, Value> {
  readonly ok: true;
  readonly status: Status;
  readonly value: Value;
}

/** One of the errors that the endpoint declares. */
export interface Fail<Status, Value> {
  readonly ok: false;
  readonly status: Status;
  readonly error: Value;
}

export type AnyResult = Ok<number | undefined, unknown> | Fail<number, unknown>;

/**
 * The same as `Value`, but it keeps literals, which TypeScript 5.9 would widen for all but one of an
 * endpoint's statuses. A `const` type parameter would keep them too, but make arrays readonly.
 */
type Exact<Value> = Value | (Value & Literals);
type Literals = "" | 0 | true | Literals[] | { [key: string]: Literals };

/**
 * A success. A lone argument is always the value, so a later success with no body is `ok(204, undefined)`.
 *
 * @example
 * ```ts
 * import { endpoint, ok, text } from "tapir-ts";
 * import { handle } from "tapir-ts/server";
 *
 * const greet = endpoint.get("/greetings/{name}").out(text()).out(204);
 * handle(greet, ({ name }) => (name === "nobody" ? ok(204, undefined) : ok(`Hello, ${name}`)));
 * ```
 */
export function ok(): Ok<undefined, undefined>;
export function ok<Value>(value: Value): Ok<undefined, Value>;
export function ok<Status extends number, Value>(status: Status, value: Exact<Value>): Ok<Status, Value>;
export function ok(...given: unknown[]): Ok<unknown, unknown> {
  return given.length < 2
    ? { ok: true, status: undefined, value: given[0] }
    : { ok: true, status: given[0], value: given[1] };
}

/**
 * A declared error.
 *
 * @example
 * ```ts
 * import { endpoint, fail, ok, text } from "tapir-ts";
 * import { handle } from "tapir-ts/server";
 *
 * const remove = endpoint.delete("/books/{id}").errorOut(404, text());
 * handle(remove, ({ id }) => (id === "1" ? ok() : fail(404, "No such book")));
 * ```
 */
export function fail<Status extends number>(status: Status): Fail<Status, undefined>;
export function fail<Status extends number, Value>(status: Status, error: Exact<Value>): Fail<Status, Value>;
export function fail(status: number, error?: unknown): Fail<number, unknown> {
  return { ok: false, status, error };
}
