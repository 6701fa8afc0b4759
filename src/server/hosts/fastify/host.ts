import type { Readable } from "node:stream";
import type { FastifyReply, FastifyRequest } from "fastify";
import { TapirError } from "../../../endpoint/error.js";
import type { Context, Logger, ServerRequest } from "../../../endpoint/shared/context.js";
import type { ServerResponse } from "../../../endpoint/shared/interceptor.js";
import type { Channel } from "../../../endpoint/wire/message.js";
import { RequestContext } from "../../pipeline/context.js";
import type { Host } from "../../pipeline/host.js";
import { closeAfter, cut, hasNoBody, takeBuffered, watchResponse } from "../node/connection.js";
import { linger } from "../node/linger.js";
import { bodyStreamOf } from "./unread-body.js";

const JSON_IN_UTF_8 = "application/json; charset=utf-8";

/** Gives a capture by its name in the template. */
export type Captures = (request: FastifyRequest, name: string) => string | string[] | undefined;

/** The pipeline's view of a Fastify request and its reply. */
export class FastifyHost implements Host {
  readonly request: FastifyRequest;
  readonly reply: FastifyReply;
  readonly #captures: Captures | undefined;
  #bodyTaken = false;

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

  takeBody(): Uint8Array | undefined {
    const { raw, headers } = this.request;
    if (headers["content-encoding"] !== undefined || bodyStreamOf(this.request) !== raw) return undefined;
    const body = takeBuffered(raw);
    this.#bodyTaken = body !== undefined;
    return body;
  }

  openBody(): { stream: Readable; decoded: boolean } {
    const stream = bodyStreamOf(this.request);
    // A host's stream that decompresses marks itself so.
    return { stream, decoded: stream !== this.request.raw && "receivedEncodedLength" in stream };
  }

  watch(onClose: (finished: boolean) => void): void {
    watchResponse(this.request.raw, this.reply.raw, onClose);
  }

  send({ status, headers }: ServerResponse, body: string | Uint8Array | Readable | undefined): void {
    const { reply, request } = this;
    if (!request.raw.complete && !this.#bodyTaken && !this.empty) linger(request.raw, reply.raw);
    // RFC 9110, section 15.5.9.
    if (status === 408) this.retire();
    // Fastify would hold the headers until the first chunk.
    if (typeof body === "object" && "pipe" in body) reply.raw.once("pipe", flushHeaders);
    const hostVary = headers.vary && reply.getHeader("vary");
    try {
      reply.code(status);
      for (const name in headers) {
        const value = headers[name];
        // Fastify would add the charset too, but join a new string for each response.
        reply.header(
          name,
          value === "application/json" && name === "content-type" && typeof body === "string"
            ? JSON_IN_UTF_8
            : value,
        );
      }
      if (hostVary) reply.header("vary", [hostVary, headers.vary].flat().join(", "));
      void reply.send(body);
    } catch (error) {
      for (const name of Object.keys(headers)) reply.removeHeader(name);
      // Node has already chosen the reason phrase of the status that failed.
      if (request.raw.httpVersionMajor === 1) reply.raw.statusMessage = "";
      throw error;
    }
  }

  retire(): void {
    closeAfter(this.request.raw, this.reply.raw);
  }

  upgrade(_head: ServerResponse, _messageBytes: number, _onOpen: (channel: Channel) => void): void {
    this.breakOff();
  }

  breakOff(): void {
    const { httpVersion, socket } = this.request.raw;
    if (httpVersion === "1.0") cut(socket);
    // HTTP/2 resets the stream only for an error.
    else this.reply.raw.destroy(httpVersion === "2.0" ? new Error("The response's body failed") : undefined);
  }
}

function flushHeaders(this: FastifyReply["raw"]): void {
  this.flushHeaders();
}

/** Fastify's own request and reply, for what a host's hook put there. */
export function fastifyOf(context: Context<unknown>): { request: FastifyRequest; reply: FastifyReply } {
  const host = RequestContext.hostOf(context);
  if (host instanceof FastifyHost) return { request: host.request, reply: host.reply };
  throw new TapirError(
    "INVALID_OPTION",
    "fastifyOf() needs the very context that the logic or the guard was given.",
  );
}
