import type { IncomingMessage, ServerResponse as NodeResponse } from "node:http";
import { Readable } from "node:stream";
import type { Logger, ServerRequest } from "../../../endpoint/shared/context.js";
import type { ServerResponse } from "../../../endpoint/shared/interceptor.js";
import type { Host, IncomingBody, OutgoingBody } from "../../pipeline/host.js";
import { closeAfter, cut, hasNoBody, takeBuffered, watchResponse } from "./connection.js";
import { inviteBody } from "./expect-continue.js";
import { linger } from "./linger.js";
import { StreamBody } from "./stream-body.js";

/** What Fastify and Node's own server have in common: a request and a response of Node's. */
export abstract class NodeHost implements Host {
  protected readonly incoming: IncomingMessage;
  protected readonly outgoing: NodeResponse;
  #body: "taken" | "held back" | "opened" | undefined;

  abstract readonly url: string;
  abstract readonly log: Logger;
  abstract readonly args: readonly unknown[];
  abstract describe(): ServerRequest;
  abstract identify(id: string): void;
  abstract capture(name: string): string | string[] | undefined;
  protected abstract write(head: ServerResponse, body: string | Uint8Array | Readable | undefined): void;

  constructor(incoming: IncomingMessage, outgoing: NodeResponse) {
    this.incoming = incoming;
    this.outgoing = outgoing;
  }

  get method(): string {
    return this.incoming.method as string;
  }

  get empty(): boolean {
    return hasNoBody(this.incoming);
  }

  header(name: string): string | undefined {
    return headerIn(this.incoming.headers, name);
  }

  /** Where the body comes from. A hook may have put another stream in the request's place. */
  protected get source(): Readable {
    return this.incoming;
  }

  /** A hook that listens to the body makes it flow. This has it wait for the guard, as an unread body does. */
  holdBodyBack(): void {
    if (!this.source.readableFlowing) return;
    this.source.pause();
    this.#body = "held back";
  }

  takeBody(): Uint8Array | undefined {
    const body = this.source === this.incoming ? takeBuffered(this.incoming) : undefined;
    if (body) this.#body = "taken";
    return body;
  }

  openBody(): IncomingBody {
    this.#body = "opened";
    return this.listenToBody();
  }

  protected listenToBody(): IncomingBody {
    return new StreamBody(this.incoming, true);
  }

  watch(onClose: (finished: boolean) => void): void {
    watchResponse(this.incoming, this.outgoing, onClose);
  }

  send(head: ServerResponse, body: string | Uint8Array | OutgoingBody | undefined): void {
    const { incoming, outgoing } = this;
    // The host has answered by itself, as at a timeout of its own.
    if (outgoing.headersSent) return;
    const lazy = typeof body === "object" && !(body instanceof Uint8Array);
    if (!incoming.complete && this.#body !== "taken" && !this.empty) {
      linger(incoming, outgoing);
      // The response may be made from the request's body, which must be asked for before the head goes out.
      if (lazy) inviteBody(incoming);
    }
    if (this.#body === "held back") outgoing.once("finish", () => this.source.resume());
    // RFC 9110, section 15.5.9.
    if (head.status === 408) this.retire();
    try {
      this.write(head, lazy ? this.#streamOf(body) : body);
    } catch (error) {
      // Node has already chosen the reason phrase of the status that failed.
      if (incoming.httpVersionMajor === 1) outgoing.statusMessage = "";
      throw error;
    }
  }

  #streamOf(body: OutgoingBody): Readable {
    // A turn later, so that what was already produced is written first.
    const breakOff = () => void setImmediate(() => this.breakOff());
    const stream: Readable = new Readable({
      read: () => void body.read().then((chunk) => stream.push(chunk ?? null), breakOff),
    });
    return stream;
  }

  retire(): void {
    closeAfter(this.incoming, this.outgoing);
  }

  breakOff(): void {
    const { httpVersion, socket } = this.incoming;
    if (httpVersion === "1.0") cut(socket);
    // HTTP/2 resets the stream only for an error.
    else this.outgoing.destroy(httpVersion === "2.0" ? new Error("The response's body failed") : undefined);
  }
}

export function headerIn(headers: ServerRequest["headers"], name: string): string | undefined {
  const value = headers[name];
  // Node's record of headers inherits "constructor" and the like.
  return typeof value === "string" ? value : Array.isArray(value) ? value.join(", ") : undefined;
}
