import type { Limits } from "../../../endpoint/limits.js";
import { Fields } from "../../../endpoint/wire/fields.js";
import type { Content, Incoming } from "../../../endpoint/wire/message.js";
import { RequestContent } from "../content/content.js";
import type { ServerExchange } from "../exchange.js";
import type { Host } from "../host.js";

/** A request, as parts read it. */
export class RequestMessage implements Incoming {
  readonly limits: Limits;
  readonly #exchange: ServerExchange;
  #query: Fields | undefined;
  #content: Content | undefined;

  constructor(exchange: ServerExchange, limits: Limits) {
    this.#exchange = exchange;
    this.limits = limits;
  }

  static hostOf(message: Incoming): Host | undefined {
    return #exchange in message ? message.#exchange.host : undefined;
  }

  get content(): Content {
    return (this.#content ??= new RequestContent(this.#exchange, this.limits));
  }

  header(name: string): string | undefined {
    return this.#exchange.host.header(name);
  }

  setCookies(): readonly string[] {
    return [];
  }

  query(): Fields {
    const { url } = this.#exchange.host;
    const start = this.#query ? 0 : url.indexOf("?") + 1;
    return (this.#query ??= new Fields(start > 0 ? url.slice(start) : "", this.limits.parameters));
  }

  capture(name: string): string | string[] | undefined {
    return this.#exchange.host.capture(name);
  }
}
