import type { ClientError } from "../client/error.js";
import type { CallResult } from "../client/types.js";
import type { AnyEndpoint } from "../endpoint/endpoint.js";

/** An error that the endpoint declares, as a query or a mutation throws it. */
export class DeclaredError<Status extends number = number, Value = unknown> extends Error {
  readonly kind = "declared";
  readonly status: Status;
  /** The value that the endpoint declares for this status. */
  readonly error: Value;
  declare readonly headers: Headers;

  constructor(endpoint: AnyEndpoint, result: { status: Status; error: Value; headers: Headers }) {
    super(`${endpoint.show()} gave the declared error ${result.status}`);
    this.name = "DeclaredError";
    this.status = result.status;
    this.error = result.error;
    // Not enumerable, so that a logged error holds no cookie.
    Object.defineProperty(this, "headers", { value: result.headers });
  }
}

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type Numbers<Text> = Text extends `${infer N extends number}` ? N : never;
type AnyStatus = Numbers<`${2 | 3 | 4 | 5}${Digit}${Digit}`>;

/** Any other failure of a call. It never has a declared status, so that a status tells the two apart. */
export interface UndeclaredError<Declared> extends ClientError {
  readonly status?: Exclude<AnyStatus, Declared> | undefined;
  readonly error?: undefined;
}

type Failures<E extends AnyEndpoint> = Extract<CallResult<E>, { ok: false; status: number }>;

type Declared<F> = F extends { status: infer Status extends number; error: infer Value }
  ? DeclaredError<Status, Value>
  : never;

/** What an endpoint's query or mutation fails with. Narrow it by `status` or by `kind`. */
export type QueryError<E extends AnyEndpoint> =
  Declared<Failures<E>> | UndeclaredError<Failures<E>["status"]>;
