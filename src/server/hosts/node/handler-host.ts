import type { IncomingMessage, ServerResponse as NodeResponse } from "node:http";
import { Readable } from "node:stream";
import { essenceOf } from "../../../endpoint/bodies/media-type.js";
import { bodyOf } from "../../../endpoint/definition.js";
import type { Logger, ServerRequest } from "../../../endpoint/shared/context.js";
import type { ServerResponse } from "../../../endpoint/shared/interceptor.js";
import type { IncomingBody } from "../../pipeline/host.js";
import { hasContent, isPlainJson, JSON_IN_UTF_8, labelled } from "../../pipeline/response/content-type.js";
import { captureIn } from "../../pipeline/router.js";
import { Identity } from "../identity.js";
import type { Target } from "../target.js";
import { headerIn, NodeHost } from "./node-host.js";
import { rebuildBody } from "./parsed-body.js";
import { type OnHead, watchHead } from "./watch-head.js";

/** What Express adds to Node's request. */
export interface ExpressRequest extends IncomingMessage {
  readonly baseUrl?: string;
  readonly originalUrl?: string;
  readonly ip?: string | undefined;
  readonly protocol?: string;
  readonly body?: unknown;
}

export type HandlerArgs = readonly [ExpressRequest, NodeResponse, ...unknown[]];

/** The pipeline's view of a request that comes straight from Node's server. */
export class HandlerHost extends NodeHost {
  readonly args: HandlerArgs;
  protected readonly target: Target;
  readonly #logger: Logger;
  #identity: Identity | undefined;

  constructor(args: HandlerArgs, target: Target, logger: Logger) {
    super(args[0], args[1]);
    this.args = args;
    this.target = target;
    this.#logger = logger;
  }

  get url(): string {
    return this.target.url;
  }

  get log(): Logger {
    return (this.#identity ??= new Identity(this.#logger)).log;
  }

  identify(id: string): void {
    this.#identity = new Identity(this.#logger, id);
  }

  describe(): ServerRequest {
    // Express's `ip` and `protocol` follow its "trust proxy".
    const { originalUrl, url, headers, socket, httpVersion, ip, protocol } = this.args[0];
    return {
      id: (this.#identity ??= new Identity(this.#logger)).id,
      method: this.method,
      url: originalUrl ?? url ?? "/",
      headers,
      protocol: (protocol ? protocol === "https" : "encrypted" in socket) ? "https" : "http",
      remoteAddress: ip ?? socket.remoteAddress,
      httpVersion,
    };
  }

  capture(name: string): string | string[] | undefined {
    const { path, route } = this.target;
    return path && route && captureIn(path, route.endpoint.definition.segments, name);
  }

  protected write(
    { status, headers }: ServerResponse,
    body: string | Uint8Array | Readable | undefined,
  ): void {
    const { outgoing } = this;
    if (typeof body === "string" && isPlainJson(headers) && hasContent(status)) {
      // Most responses are such, and need no copy of their headers.
      // Not as a flat list, which the `writeHead` of morgan and compression long took for pairs.
      outgoing.writeHead(status, {
        "content-type": JSON_IN_UTF_8,
        "content-length": Buffer.byteLength(body),
      });
      return void outgoing.end(body);
    }
    const head = labelled(status, headers, body);
    if (!hasContent(status)) return void outgoing.writeHead(status, head).end();
    if (body instanceof Readable) {
      outgoing.writeHead(status, head).flushHeaders();
      // Only `breakOff` ends a body that fails, so there is no error to pass on.
      return void body.pipe(outgoing);
    }
    if (body !== undefined || this.method !== "HEAD")
      head["content-length"] = String(body === undefined ? 0 : Buffer.byteLength(body));
    outgoing.writeHead(status, head);
    if (body === undefined) outgoing.end();
    else outgoing.end(body);
  }
}

/** A request that has passed other middleware. That may have parsed the body or set headers, and may change the answer. */
export class MiddlewareHost extends HandlerHost {
  /** Whether a body parser has used up the stream. */
  readonly #parsed = this.incoming.readableDidRead;

  override header(name: string): string | undefined {
    const value = headerIn(this.incoming.headers, name);
    if (!this.#parsed || name !== "content-type" || Buffer.isBuffer(this.args[0].body)) return value;
    // The body is rebuilt in UTF-8. A multipart one never is, and keeps its boundary to get that far.
    return value && (/^multipart\//i.test(value) ? value : `${essenceOf(value)}; charset=utf-8`);
  }

  protected override listenToBody(): IncomingBody {
    if (!this.#parsed) return super.listenToBody();
    const inputs = this.target.route?.endpoint.definition.inputs ?? [];
    const chunks = [rebuildBody(this.args[0], bodyOf(inputs)?.formats ?? [])];
    return { decoded: true, asSent: false, read: async () => chunks.pop(), stop() {} };
  }

  watchHead(onHead: OnHead): void {
    watchHead(this.outgoing, onHead);
  }

  protected override write(head: ServerResponse, body: string | Uint8Array | Readable | undefined): void {
    const headers = { ...head.headers };
    // These two are lists, to which a middleware may have added.
    for (const name of ["vary", "set-cookie"]) {
      const [earlier, own] = [this.outgoing.getHeader(name), headers[name]];
      if (earlier === undefined || own === undefined) continue;
      const all = [earlier, own].flat().map(String);
      headers[name] = name === "vary" ? all.join(", ") : all;
    }
    super.write({ status: head.status, headers }, body);
  }
}
