import { type Awaitable, after } from "../../codec/awaitable.js";
import { TapirError } from "../../endpoint/error.js";
import type { AnyMiddleware } from "../../endpoint/shared/implemented.js";
import type { ServerResponse } from "../../endpoint/shared/interceptor.js";
import type { AnyResult } from "../../endpoint/shared/result.js";
import { RequestContext } from "./context.js";
import type { ServerExchange } from "./exchange.js";
import { recovered } from "./recovery.js";
import type { ServedEntry } from "./setup.js";
import { isThenable } from "./thenable.js";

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

  /** Once `start` has resolved. */
  get response(): ServerResponse {
    return this.#response as ServerResponse;
  }

  start(context: RequestContext): Promise<unknown> {
    const { served } = this.#entry;
    const run = this.#through(0, context);
    return served.recover ? run.catch((thrown) => this.#fitted(recovered(served, thrown, context))) : run;
  }

  async #through(depth: number, context: RequestContext): Promise<AnyResult> {
    const around = this.#entry.served.middleware?.[depth] as AnyMiddleware;
    let inner: Promise<AnyResult> | undefined;
    let running: Promise<unknown> | undefined;
    let misuse: TapirError | undefined;
    let returned = false;
    const next = (additions?: object) => {
      if (inner || returned)
        throw (misuse = this.#misuse(
          depth,
          inner ? "called next() twice" : "called next() after it returned",
        ));
      const given = this.#inside(depth, RequestContext.extended(context, additions));
      if (!(given instanceof Promise)) return (inner = Promise.resolve(given));
      const done = () => (running = undefined);
      running = given.then(done, done);
      return (inner = given);
    };

    let given: AnyResult | undefined;
    try {
      given = await around(context, next);
    } finally {
      returned = true;
      // An outer middleware must not release what the logic still uses, even if this one didn't wait for it.
      if (running) await running;
    }
    if (misuse) throw misuse;
    if (!inner && given?.ok !== false)
      throw this.#misuse(depth, "returned without calling next() or giving fail(…)");
    const result = this.#fitted(given === undefined ? await (inner as Promise<AnyResult>) : given);
    return result instanceof Promise ? await result : result;
  }

  /** The next middleware, or the logic. It gives a promise only if it has to wait or has failed. */
  #inside(depth: number, context: RequestContext): Awaitable<AnyResult> {
    const { logic, middleware } = this.#entry.served;
    try {
      this.#checkDue();
      if (middleware?.[depth + 1]) return this.#through(depth + 1, context);
      const given = logic(this.#input, context);
      return isThenable(given)
        ? Promise.resolve(given).then((result) => this.#fitted(result))
        : this.#fitted(given);
    } catch (thrown) {
      return Promise.reject(thrown);
    }
  }

  /** Gives the result back once it is encoded. */
  #fitted(result: AnyResult): Awaitable<AnyResult> {
    const known = result === this.#result ? this.#response : undefined;
    return after(known ?? this.#encode(result, this.#exchange), (response) => {
      this.#result = result;
      this.#response = response;
      this.#checkDue();
      return result;
    });
  }

  /** The client has been told that the call failed, so nothing of it may be committed. */
  #checkDue(): void {
    if (this.#exchange.host.timedOut) this.#exchange.giveUp("The host's time limit has passed");
    if (this.#exchange.overdue) throw this.#exchange.signal.reason;
  }

  #misuse(depth: number, what: string): TapirError {
    return new TapirError(
      "INVALID_RESULT",
      `Middleware ${depth + 1} of ${this.#entry.endpoint.show()} ${what}. Call next() once, and return what it gives.`,
    );
  }
}
