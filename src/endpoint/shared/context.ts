import type { AnyEndpoint } from "../endpoint.js";
import type { Input, Result } from "../values.js";

/** A request's head. It owes nothing to the framework underneath. */
export interface ServerRequest {
  /** The id that each line of the log has. */
  readonly id: string;
  readonly method: string;
  /** The path and the query, as they were sent. */
  readonly url: string;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly protocol: "http" | "https";
  readonly remoteAddress: string | undefined;
  /** Such as "1.1" or "2.0". */
  readonly httpVersion: string;
}

interface LogMethod {
  (message: string, ...values: unknown[]): void;
  (fields: object, message?: string, ...values: unknown[]): void;
}

/** A structured logger, in the manner of pino. */
export interface Logger {
  trace: LogMethod;
  debug: LogMethod;
  info: LogMethod;
  warn: LogMethod;
  error: LogMethod;
  fatal: LogMethod;
  child(fields: Record<string, unknown>): Logger;
}

/** What logic and guards are given beside their input. */
export interface Context<Principal = undefined> {
  /** What the guard gave. */
  readonly principal: Principal;
  readonly endpoint: AnyEndpoint;
  /** Aborts when the client goes away or the deadline passes, and for a stream when the server stops. */
  readonly signal: AbortSignal;
  /** Each line has the endpoint's name, the request's id and, when tracing is on, the trace id. */
  readonly log: Logger;
  readonly request: ServerRequest;
  /**
   * Sets a header that the endpoint doesn't declare, on whatever response goes out: a success, an error or
   * a refusal. A header that the response has already wins. Each `set-cookie` is added to the others.
   */
  readonly setHeader: (name: string, value: string | readonly string[]) => void;
}

/** What an endpoint does. */
export type Logic<E extends AnyEndpoint, Principal = unknown> = (
  input: Input<E>,
  context: Context<Principal>,
) => Result<E> | Promise<Result<E>>;
