import type { Awaitable } from "../../codec/awaitable.js";
import { TapirError } from "../../endpoint/error.js";
import type { AnyMiddleware } from "../../endpoint/shared/implemented.js";
import type { ServerResponse } from "../../endpoint/shared/interceptor.js";
import type { AnyResult } from "../../endpoint/shared/result.js";
import { RequestContext } from "./context.js";
import type { ServerExchange } from "./exchange.js";
import { recovered } from "./recovery.js";
import type { ServedEntry } from "./setup.js";

type Encode = (result: AnyResult, exchange: ServerExchange) => Awaitable<ServerResponse>;

/**
 * One request's way in through the middleware, to the logic, and out again. A result is encoded before
 * the middleware around it sees it, so that one which doesn't fit can still roll a transaction back.
 */
export class MiddlewareRun {
  readonly #entry: ServedEntry;
  readonly #encode: Encode;
  readonly #exchange: ServerExchange;
  readonly #input: Record<string, unknown>;
  #result: AnyResult | undefined;
  #response: ServerResponse | undefined;

  constructor(entry: ServedEntry, encode: Encode, exchange: ServerExchange, input: Record<string, unknown>) {
    this.#entry = entry;
    this.#encode = encode;
    this.#exchange = exchange;
    this.#input = input;
  }

  async respond(context: RequestContext): Promise<ServerResponse> {
    try {
      await this.#enter(0, context);
      return this.#response as ServerResponse;
    } catch (thrown) {
      return this.#encode(recovered(this.#entry.served, thrown, context), this.#exchange);
    }
  }

  async #enter(depth: number, context: RequestContext): Promise<AnyResult> {
    const { logic, middleware } = this.#entry.served;
    const around = middleware?.[depth];
    this.#checkDue();
    const given = around ? this.#through(around, depth, context) : logic(this.#input, context);
    const result = "then" in Object(given) ? await given : (given as AnyResult);
    if (result !== this.#result || !this.#response) {
      const response = this.#encode(result, this.#exchange);
      this.#response = response instanceof Promise ? await response : response;
      this.#result = result;
    }
    this.#checkDue();
    return result;
  }

  async #through(around: AnyMiddleware, depth: number, context: RequestContext): Promise<AnyResult> {
    let inner: Promise<AnyResult> | undefined;
    let settled: Promise<unknown> | undefined;
    let misuse: TapirError | undefined;
    let returned = false;
    const next = (additions?: object) => {
      if (inner || returned)
        throw (misuse = this.#misuse(
          depth,
          inner ? "called next() twice" : "called next() after it returned",
        ));
      inner = this.#enter(depth + 1, RequestContext.extended(context, additions));
      const done = () => (settled = undefined);
      settled = inner.then(done, done);
      return inner;
    };

    let given: AnyResult | undefined;
    try {
      given = await around(context, next);
    } finally {
      returned = true;
      // An outer middleware must not release what the logic still uses, even if this one didn't wait for it.
      if (settled) await settled;
    }
    if (misuse) throw misuse;
    if (inner) return given === undefined ? inner : given;
    if (given?.ok === false) return given;
    throw this.#misuse(depth, "returned without calling next() or giving fail(…)");
  }

  /** The client has been told that the call failed, so nothing of it may be committed. */
  #checkDue(): void {
    if (this.#exchange.overdue) throw this.#exchange.signal.reason;
  }

  #misuse(depth: number, what: string): TapirError {
    return new TapirError(
      "INVALID_RESULT",
      `Middleware ${depth + 1} of ${this.#entry.endpoint.show()} ${what}. Call next() once, and return what it gives.`,
    );
  }
}
