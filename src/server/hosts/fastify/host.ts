import type { Readable } from "node:stream";
import type { FastifyReply, FastifyRequest } from "fastify";
import { TapirError } from "../../../endpoint/error.js";
import type { Context, Logger, ServerRequest } from "../../../endpoint/shared/context.js";
import type { ServerResponse } from "../../../endpoint/shared/interceptor.js";
import { RequestContext } from "../../pipeline/context.js";
import type { IncomingBody } from "../../pipeline/host.js";
import { JSON_IN_UTF_8 } from "../../pipeline/response/content-type.js";
import { headerIn, NodeHost } from "../node/node-host.js";
import { type OnHead, watchHead } from "../node/watch-head.js";
import { hookedBodyOf } from "./unread-body.js";

/** Gives a capture by its name in the template. */
export type Captures = (request: FastifyRequest, name: string) => string | string[] | undefined;

/** The pipeline's view of a Fastify request and its reply. */
export class FastifyHost extends NodeHost {
  readonly request: FastifyRequest;
  readonly reply: FastifyReply;
  readonly #captures: Captures | undefined;

  constructor(request: FastifyRequest, reply: FastifyReply, captures?: Captures) {
    super(request.raw, reply.raw);
    this.request = request;
    this.reply = reply;
    this.#captures = captures;
  }

  get url(): string {
    return this.request.url;
  }

  get log(): Logger {
    return this.request.log;
  }

  get args(): readonly unknown[] {
    return [this.request, this.reply];
  }

  describe(): ServerRequest {
    const { id, method, url, headers, protocol, ip, raw } = this.request;
    return {
      id: String(id),
      method,
      url,
      headers,
      // Behind a trusted proxy the protocol is a header's text, and could be anything.
      protocol: protocol === "https" ? "https" : "http",
      remoteAddress: ip,
      httpVersion: raw.httpVersion,
    };
  }

  identify(id: string): void {
    const { request, reply } = this;
    const { log, initialConfig } = request.server;
    const { requestIdLogLabel = "reqId" } = initialConfig;
    // pino can't replace a binding, and a child would have both ids.
    const bound = (request.log as { bindings?(): object }).bindings?.();
    const inherited = (log as { bindings?(): object }).bindings?.() ?? {};
    const own = Object.entries(bound ?? {}).filter(([key]) => !(key in inherited));
    const level = request.log.level ? { level: request.log.level } : {};
    request.id = id;
    request.log = reply.log = log.child({ ...Object.fromEntries(own), [requestIdLogLabel]: id }, level);
  }

  capture(name: string): string | string[] | undefined {
    return this.#captures?.(this.request, name);
  }

  protected write(
    { status, headers }: ServerResponse,
    body: string | Uint8Array | Readable | undefined,
  ): void {
    const { reply } = this;
    // Fastify would hold the headers until the first chunk.
    if (typeof body === "object" && "pipe" in body) reply.raw.once("pipe", flushHeaders);
    const hostVary = headers.vary && reply.getHeader("vary");
    try {
      reply.code(status);
      for (const name in headers) {
        const value = headers[name];
        // Fastify would add the charset too, but join a new string for each response.
        const isPlainJson =
          value === "application/json" && name === "content-type" && typeof body === "string";
        reply.header(name, isPlainJson ? JSON_IN_UTF_8 : value);
      }
      if (hostVary) reply.header("vary", [hostVary, headers.vary].flat().join(", "));
      void reply.send(body);
    } catch (error) {
      for (const name of Object.keys(headers)) reply.removeHeader(name);
      throw error;
    }
  }
}

function flushHeaders(this: FastifyReply["raw"]): void {
  this.flushHeaders();
}

const CLAIMED = Symbol("tapir-ts.claimed");

/** Whether the pipeline has heard of a request. */
export const isClaimed = (request: FastifyRequest): boolean => CLAIMED in request;

/** A request in an app with hooks. They may change the request, listen to its body or send another answer. */
export class HookedHost extends FastifyHost {
  constructor(request: FastifyRequest, reply: FastifyReply, captures?: Captures) {
    super(request, reply, captures);
    (request as { [CLAIMED]?: true })[CLAIMED] = true;
  }

  override header(name: string): string | undefined {
    // A hook may have added to Fastify's headers, which leaves Node's as they were.
    return headerIn(this.request.headers, name);
  }

  protected override get source(): Readable {
    return hookedBodyOf(this.incoming)?.stream ?? this.incoming;
  }

  protected override listenToBody(): IncomingBody {
    return hookedBodyOf(this.incoming) ?? super.listenToBody();
  }

  watchHead(onHead: OnHead): void {
    watchHead(this.outgoing, onHead);
  }
}

/** A request to a route with a `handlerTimeout`. */
export class TimedHost extends HookedHost {
  get timedOut(): boolean {
    return this.request.signal.reason?.code === "FST_ERR_HANDLER_TIMEOUT";
  }

  override send(...response: Parameters<HookedHost["send"]>): void {
    // Fastify's 503 may still be on its way through async hooks, and would go out under our status.
    if (!this.timedOut) super.send(...response);
  }
}

/**
 * Fastify's own request and reply, for what a host's hook put there.
 *
 * @example
 * ```ts
 * import { endpoint, ok, text } from "tapir-ts";
 * import { fastifyOf, handle } from "tapir-ts/server";
 *
 * handle(endpoint.get("/host").out(text()), (_, context) => ok(fastifyOf(context).request.hostname));
 * ```
 */
export function fastifyOf(context: Context<unknown>): { request: FastifyRequest; reply: FastifyReply } {
  const { host } = RequestContext.exchangeOf(context, "fastifyOf()");
  const own = host.outer ?? host;
  if (own instanceof FastifyHost) return { request: own.request, reply: own.reply };
  throw new TapirError(
    "INVALID_OPTION",
    "fastifyOf() works only under serve() and toFastify(). Use hostOf().",
  );
}
