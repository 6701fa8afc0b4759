import type { Logger, ServerRequest } from "../../../endpoint/shared/context.js";
import type { ServerResponse } from "../../../endpoint/shared/interceptor.js";
import { cutShort, usedUp } from "../../pipeline/content/faults.js";
import type { Host, IncomingBody, OutgoingBody } from "../../pipeline/host.js";
import { hasContent } from "../../pipeline/response/content-type.js";
import { captureIn } from "../../pipeline/router.js";
import { Identity } from "../identity.js";
import type { Target } from "../target.js";
import { responseOf, streamOf } from "./response.js";
import { dropsWork, type FetchArgs, isFramed, remoteAddressOf, waitUntil } from "./runtimes.js";

/** A body of up to this size is read in one call. That is far cheaper than a stream, but `bodyPauseMs` can't apply. */
const SMALL_BYTES = 16_384;

/** How long the rest of a refused body is read on. */
const LINGER_MS = 5000;

/** The pipeline's view of a `Request`, and the maker of its `Response`. */
export class FetchHost implements Host {
  readonly args: FetchArgs;
  readonly #target: Target;
  readonly #logger: Logger;
  #identity: Identity | undefined;
  #response: Response | undefined;
  #resolve: ((response: Response) => void) | undefined;
  #onClose: ((finished: boolean) => void) | undefined;
  #finished: boolean | undefined;
  #waiting = false;
  #length: string | null = null;

  constructor(args: FetchArgs, target: Target, logger: Logger) {
    this.args = args;
    this.#target = target;
    this.#logger = logger;
  }

  get method(): string {
    return this.args[0].method;
  }

  get url(): string {
    return this.#target.url;
  }

  get empty(): boolean {
    const length = this.header("content-length");
    return length === undefined ? this.args[0].body === null : length === "0";
  }

  get log(): Logger {
    return (this.#identity ??= new Identity(this.#logger)).log;
  }

  identify(id: string): void {
    this.#identity = new Identity(this.#logger, id);
  }

  describe(): ServerRequest {
    const { method, url, headers } = this.args[0];
    const fields = Object.fromEntries(headers);
    // Under HTTP/2, only the URL has it.
    fields.host ??= new URL(url).host;
    return {
      id: (this.#identity ??= new Identity(this.#logger)).id,
      method,
      url: this.url,
      headers: fields,
      protocol: url.startsWith("https:") ? "https" : "http",
      remoteAddress: remoteAddressOf(this.args),
      // A `Request` doesn't tell.
      httpVersion: "1.1",
    };
  }

  header(name: string): string | undefined {
    // A body's length is asked for three times, and each look-up crosses into the runtime.
    if (name === "content-length") return (this.#length ??= this.args[0].headers.get(name)) ?? undefined;
    return this.args[0].headers.get(name) ?? undefined;
  }

  capture(name: string): string | string[] | undefined {
    const { path, route } = this.#target;
    return path && route && captureIn(path, route.endpoint.definition.segments, name);
  }

  takeBody(): Promise<Uint8Array> | undefined {
    const [request] = this.args;
    const length = Number(this.header("content-length"));
    if (!(length <= SMALL_BYTES) || !isFramed(this.args) || request.bodyUsed) return undefined;
    const lost = () => Promise.reject(cutShort());
    return request
      .arrayBuffer()
      .then((all) => (all.byteLength === length ? new Uint8Array(all) : lost()), lost);
  }

  openBody(): IncomingBody {
    const { body, bodyUsed } = this.args[0];
    if (bodyUsed || body?.locked) throw usedUp("Have what reads it first read request.clone().");
    const reader = body?.getReader();
    const read = async () => (await reader?.read().catch(() => Promise.reject(cutShort())))?.value;
    let discarding: Promise<void> | undefined;
    return {
      decoded: false,
      asSent: true,
      read,
      stop: () => void (discarding ??= reader && discard(reader)),
    };
  }

  /** To be called once the pipeline has the request. */
  response(): Promise<Response> {
    if (this.#response) return Promise.resolve(this.#response);
    const pending = new Promise<Response>((resolve) => (this.#resolve = resolve));
    this.keepAlive(pending);
    this.#wait();
    return pending;
  }

  send(head: ServerResponse, body: string | Uint8Array | OutgoingBody | undefined): void {
    // RFC 9110, section 15.5.9.
    if (head.status === 408) head.headers.connection = "close";
    const sendsBody = hasContent(head.status) && this.method !== "HEAD";
    if (typeof body !== "object" || body instanceof Uint8Array || !sendsBody) {
      this.#answer(
        responseOf(
          head,
          body instanceof Uint8Array || typeof body === "string" ? body : undefined,
          sendsBody,
        ),
      );
      return this.#close(true);
    }
    const stream = streamOf(body, head.headers, (finished) => this.#close(finished));
    this.#answer(responseOf(head, stream, true));
    this.#wait();
    if (dropsWork(this.args)) this.#holdUntilClosed();
  }

  #answer(response: Response): void {
    this.#response = response;
    this.#resolve?.(response);
  }

  watch(onClose: (finished: boolean) => void): void {
    if (this.#finished !== undefined) return onClose(this.#finished);
    this.#onClose = onClose;
    if (this.#waiting) this.#listen();
  }

  /** On some runtimes, `request.signal` costs as much as a small call. So it is read only if the answer takes time. */
  #wait(): void {
    if (this.#waiting) return;
    this.#waiting = true;
    if (this.#onClose) this.#listen();
  }

  #listen(): void {
    const { signal } = this.args[0];
    // Deno also aborts it after a success, and by then the response has closed.
    if (signal.aborted) this.#close(false);
    else signal.addEventListener("abort", () => this.#close(false), { once: true });
  }

  #close(finished: boolean): void {
    if (this.#finished !== undefined) return;
    this.#finished = finished;
    this.#onClose?.(finished);
  }

  #holdUntilClosed(): void {
    const onClose = this.#onClose;
    const closed = new Promise<void>((resolve) => {
      this.#onClose = (finished) => resolve(onClose?.(finished));
    });
    if (this.#finished === undefined) this.keepAlive(closed);
  }

  keepAlive(work: Promise<unknown>): void {
    waitUntil(this.args, work);
  }

  /** The runtime owns the connection. */
  retire(): void {}

  breakOff(): void {
    if (!this.#response) this.#answer(new Response(undefined, { status: 500 }));
    this.#close(false);
  }
}

/** To cancel at once would close the connection on some runtimes, and the client would never see the answer. */
async function discard(reader: ReadableStreamDefaultReader): Promise<void> {
  const until = Date.now() + LINGER_MS;
  try {
    while (!(await reader.read()).done) if (Date.now() > until) return await reader.cancel();
  } catch {
    // The client has left, or the runtime has ended the request.
  }
}
