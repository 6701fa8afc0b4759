import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import type { Context, Logger, ServerRequest } from "../../endpoint/shared/context.js";
import type { ServerExchange } from "./exchange.js";

/** Getters, so that logic pays only for what it reads. */
export class RequestContext implements Context<unknown> {
  principal: unknown = undefined;
  readonly endpoint: AnyEndpoint;
  readonly #exchange: ServerExchange;
  #additions: object | undefined;

  constructor(exchange: ServerExchange, endpoint: AnyEndpoint) {
    this.endpoint = endpoint;
    this.#exchange = exchange;
  }

  get signal(): AbortSignal {
    return this.#exchange.signal;
  }

  get log(): Logger {
    return this.#exchange.log;
  }

  get request(): ServerRequest {
    return this.#exchange.request;
  }

  /** A getter too, so that it can be destructured. */
  get setHeader(): Context["setHeader"] {
    return (name, value) => this.#exchange.setHeader(name, value);
  }

  /** A copy with a middleware's additions. An outer middleware goes on seeing its own. */
  static extended(context: RequestContext, additions: object | undefined): RequestContext {
    if (!additions) return context;
    const copy = new RequestContext(context.#exchange, context.endpoint);
    copy.principal = context.principal;
    copy.#additions = context.#additions ? { ...context.#additions, ...additions } : additions;
    const members = copy.#additions as Record<string, unknown>;
    for (const key of Object.keys(members)) {
      // A getter such as `log` can't be assigned to.
      if (key in RequestContext.prototype)
        Object.defineProperty(copy, key, { value: members[key], enumerable: true });
      else (copy as unknown as typeof members)[key] = members[key];
    }
    return copy;
  }

  /** `caller` is named if the context is a copy. */
  static exchangeOf(context: object, caller: string): ServerExchange {
    if (#exchange in Object(context)) return (context as RequestContext).#exchange;
    throw new TapirError(
      "INVALID_OPTION",
      `${caller} needs the very context that the logic or the guard was given.`,
    );
  }
}
