import type { Readable } from "node:stream";
import type { FastifyReply, FastifyRequest } from "fastify";
import type { Context, Logger, ServerRequest } from "../../endpoint/context.js";
import { TapirError } from "../../endpoint/error.js";
import type { ServerResponse } from "../../endpoint/interceptor.js";
import type { Channel } from "../../endpoint/message.js";
import { RequestContext } from "../context.js";
import type { Link } from "../link.js";
import { drainLater, hasNoBody, watchResponse } from "./connection.js";

/** Gives a capture by its name in the template. */
export type Captures = (request: FastifyRequest, name: string) => string | string[] | undefined;

/** The pipeline's view of a Fastify request and its reply. */
export class FastifyLink implements Link {
  readonly request: FastifyRequest;
  readonly reply: FastifyReply;
  readonly #captures: Captures | undefined;

  constructor(request: FastifyRequest, reply: FastifyReply, captures?: Captures) {
    this.request = request;
    this.reply = reply;
    this.#captures = captures;
  }

  get method(): string {
    return this.request.method;
  }

  get url(): string {
    return this.request.url;
  }

  get headers(): ServerRequest["headers"] {
    return this.request.headers;
  }

  get empty(): boolean {
    return hasNoBody(this.request.raw);
  }

  get upgrading(): boolean {
    return false;
  }

  get log(): Logger {
    return this.request.log;
  }

  describe(): ServerRequest {
    const { method, url, headers, protocol, ip, raw } = this.request;
    // Behind a trusted proxy the protocol is a header's text, and could be anything.
    return {
      method,
      url,
      headers,
      protocol: protocol === "https" ? "https" : "http",
      remoteAddress: ip,
      httpVersion: raw.httpVersion,
    };
  }

  capture(name: string): string | string[] | undefined {
    return this.#captures?.(this.request, name);
  }

  openBody(): { stream: Readable; decoded: boolean } {
    const { raw, body } = this.request;
    // Our parser passes on the stream that the host's hooks gave it. One that decompresses marks itself so.
    const stream = (body ?? raw) as Readable;
    return { stream, decoded: stream !== raw && "receivedEncodedLength" in stream };
  }

  watch(onClose: (finished: boolean) => void): void {
    watchResponse(this.request.raw, this.reply.raw, onClose);
  }

  send({ status, headers }: ServerResponse, body: string | Uint8Array | Readable | undefined): void {
    const { reply, request } = this;
    if (!request.raw.complete && !this.empty) drainLater(request.raw, reply.raw);
    // Fastify would hold the headers until the first chunk.
    if (typeof body === "object" && "pipe" in body) reply.raw.once("pipe", () => reply.raw.flushHeaders());
    const hostVary = headers.vary && reply.getHeader("vary");
    reply
      .code(status)
      .headers(hostVary ? { ...headers, vary: [hostVary, headers.vary].flat().join(", ") } : headers);
    void reply.send(body);
  }

  upgrade(_head: ServerResponse, _messageBytes: number, _onOpen: (channel: Channel) => void): void {
    this.breakOff();
  }

  breakOff(): void {
    const { httpVersion, socket } = this.request.raw;
    // HTTP/1.0 ends a body by closing, so only a reset says that it failed. HTTP/2 needs an error to send one.
    if (httpVersion === "1.0" && !("encrypted" in socket) && !socket.destroyed) socket.resetAndDestroy();
    else this.reply.raw.destroy(httpVersion === "2.0" ? new Error("The response's body failed") : undefined);
  }
}

/** Fastify's own request and reply, for what a host's hook put there. */
export function fastifyOf(context: Context<unknown>): { request: FastifyRequest; reply: FastifyReply } {
  const link = RequestContext.linkOf(context);
  if (link instanceof FastifyLink) return { request: link.request, reply: link.reply };
  throw new TapirError(
    "INVALID_OPTION",
    "fastifyOf() needs the very context that the logic or the guard was given.",
  );
}
