import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { Context, Logger, ServerRequest } from "../../endpoint/shared/context.js";
import type { ServerExchange } from "./exchange.js";
import type { Host } from "./host.js";

/** Getters, so that logic pays only for what it reads. */
export class RequestContext implements Context<unknown> {
  principal: unknown = undefined;
  readonly endpoint: AnyEndpoint;
  readonly #exchange: ServerExchange;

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

  static hostOf(context: object): Host | undefined {
    return #exchange in context ? context.#exchange.host : undefined;
  }
}
