import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { Limits } from "../../endpoint/limits.js";
import type { Logger, ServerRequest } from "../../endpoint/shared/context.js";
import type { Ending, Exchange, ServerResponse } from "../../endpoint/shared/interceptor.js";
import type { Drain } from "./drain.js";
import type { Host } from "./host.js";
import { INTERNAL_ERROR, Refusal, renderRefusal } from "./refusal.js";
import { addHeader, changedHeaders, type HeaderRecord, mergeHeaders } from "./response/headers.js";
import type { Setup } from "./setup.js";
import { asError } from "./thrown.js";

/** What all the exchanges of one server share. */
export interface ServerState {
  readonly setup: Setup;
  readonly drain: Drain;
  methodsAt(url: string): string[];
}

/** The life of one request. It makes no listener, signal or logger until something asks for it. */
export class ServerExchange implements Exchange {
  readonly host: Host;
  readonly endpoint: AnyEndpoint | undefined;
  readonly limits: Limits;
  readonly server: ServerState;
  /** Set when a deadline has given the answer, after which no further step should start. */
  overdue = false;
  #undeclaredHeaders: HeaderRecord | undefined;
  #meant: ServerResponse | undefined;
  #request: ServerRequest | undefined;
  #log: Logger | undefined;
  #logFields: Record<string, unknown> | undefined;
  #controller: AbortController | undefined;
  #headerCallbacks: ((response: ServerResponse) => void)[] | undefined;
  #errorCallbacks: ((error: Error) => void)[] | undefined;
  #endCallbacks: ((ending: Ending) => void)[] | undefined;
  #response: ServerResponse | undefined;
  #error: Error | undefined;
  #signalRead = false;
  #broken = false;
  #ending: Ending | undefined;

  constructor(host: Host, route: { endpoint: AnyEndpoint; limits: Limits } | undefined, server: ServerState) {
    this.host = host;
    this.endpoint = route?.endpoint;
    this.limits = (route ?? server.setup).limits;
    this.server = server;
  }

  get "~native"(): unknown {
    return this.host.args[0];
  }

  get "~inProcess"(): boolean {
    return this.host.outer !== undefined;
  }

  "~identify"(id: string): void {
    this.host.identify(id);
    this.#request = this.#log = undefined;
  }

  get request(): ServerRequest {
    return (this.#request ??= this.host.describe());
  }

  get method(): string {
    return this.host.method;
  }

  get log(): Logger {
    const name = this.endpoint && (this.endpoint.definition.name ?? this.endpoint.show());
    return (this.#log ??= this.host.log.child({ endpoint: name, ...this.#logFields }));
  }

  get signal(): AbortSignal {
    this.#signalRead = true;
    if (!this.#controller) {
      this.#controller = new AbortController();
      this.onEnd(({ outcome, response }) => {
        // A WebSocket that closes in good order has still lost its client.
        if (outcome !== "completed" || response?.status === 101) this.abort();
      });
    }
    return this.#controller.signal;
  }

  get ended(): boolean {
    return this.#ending !== undefined;
  }

  /** Whether the user's code may have seen `signal` abort, and so have stopped short. */
  get interrupted(): boolean {
    return this.#signalRead && this.#controller?.signal.aborted === true;
  }

  abort(reason?: unknown): void {
    (this.#controller ??= new AbortController()).abort(reason);
  }

  /** For when the answer is given without the logic. */
  giveUp(reason: string): void {
    this.overdue = true;
    this.abort(new DOMException(reason, "TimeoutError"));
  }

  allowedMethods(): string[] {
    return this.server.methodsAt(this.host.url);
  }

  annotateLog(fields: Record<string, unknown>): void {
    this.#logFields = this.#logFields ? { ...this.#logFields, ...fields } : fields;
    this.#log = undefined;
  }

  onHeaders(callback: (response: ServerResponse) => void): void {
    if (this.#headerCallbacks) this.#headerCallbacks.push(callback);
    else this.#headerCallbacks = [callback];
  }

  onError(callback: (error: Error) => void): void {
    if (this.#errorCallbacks) this.#errorCallbacks.push(callback);
    else this.#errorCallbacks = [callback];
  }

  onEnd(callback: (ending: Ending) => void): void {
    if (this.#ending) this.notify(callback, this.#ending);
    else if (this.#endCallbacks) this.#endCallbacks.push(callback);
    else {
      this.#endCallbacks = [callback];
      this.host.watch((finished) => this.#end(finished));
    }
  }

  /** For a stream or a socket: if the server stops before the exchange ends, calls back and aborts `signal`. */
  onShutdown(callback: () => void): void {
    const stop = () => {
      callback();
      this.abort(new DOMException("The server is shutting down", "AbortError"));
    };
    this.onEnd(this.server.drain.enlist(stop));
  }

  setHeader(name: string, value: string | readonly string[]): void {
    if (this.#meant) this.log.warn({ header: name }, "setHeader() came after the response, and did nothing");
    else addHeader((this.#undeclaredHeaders ??= {}), name, value);
  }

  /** The response for whatever was thrown: a refusal's own, and else a 500 that tells nothing. */
  answer(thrown: unknown): ServerResponse {
    if (!(thrown instanceof Refusal)) this.#report(thrown, "The request failed");
    const refusal = thrown instanceof Refusal ? thrown : INTERNAL_ERROR;
    return renderRefusal(refusal, this, this.server.setup.onRefusal);
  }

  /** To be called with the final response, before the host gets it. */
  sending(response: ServerResponse): void {
    if (this.#undeclaredHeaders) mergeHeaders(response.headers, this.#undeclaredHeaders);
    this.#meant = response;
    // A handshake's head is written past the host's hooks.
    if (!this.host.watchHead || response.status === 101) this.#headersSent(response);
  }

  /** To be called with the status that really goes out. Returns the headers that `onHeaders` callbacks have changed. */
  hostWritesHead(status: number): HeaderRecord | undefined {
    const meant = this.#meant;
    // The host has given up before we answered, as at Fastify's `handlerTimeout`.
    if (!meant && status >= 500) this.giveUp(`The host has answered ${status}`);
    const response = meant?.status === status ? meant : { status, headers: { ...meant?.headers } };
    const before = this.#headerCallbacks && { ...response.headers };
    this.#headersSent(response);
    return before && changedHeaders(before, response.headers);
  }

  #headersSent(response: ServerResponse): void {
    if (this.#ending) return;
    const callbacks = this.#response ? undefined : this.#headerCallbacks;
    this.#response = response;
    if (callbacks) for (const callback of callbacks) this.notify(callback, response);
  }

  /** To be called when the body throws, and it is too late for another status. */
  bodyFailed(thrown: unknown): void {
    this.#report(thrown, "The response's body failed");
    this.#broken = true;
  }

  #report(thrown: unknown, message: string): void {
    const error = thrown instanceof Error ? thrown : asError(thrown);
    const signal = this.#controller?.signal;
    // Work that stops because it was told to has not failed.
    if (signal?.aborted && (error === signal.reason || error.name === "AbortError")) return;
    this.log[error instanceof Refusal ? "warn" : "error"]({ err: error }, message);
    if (this.#error || this.#ending) return;
    this.#error = error;
    for (const callback of this.#errorCallbacks ?? []) this.notify(callback, error);
  }

  #end(finished: boolean): void {
    if (this.#ending) return;
    const outcome = this.#broken ? "failed" : finished ? "completed" : "aborted";
    const ending: Ending = (this.#ending = { outcome, response: this.#response, error: this.#error });
    for (const callback of this.#endCallbacks ?? []) this.notify(callback, ending);
  }

  /** Runs a callback of an interceptor. What it throws is logged. */
  notify<T>(callback: (event: T) => unknown, event: T): void {
    try {
      const result = callback(event);
      if (result instanceof Promise) result.catch((error: unknown) => this.#callbackFailed(error));
    } catch (error) {
      this.#callbackFailed(error);
    }
  }

  #callbackFailed(error: unknown): void {
    this.log.error({ err: error }, "A callback of the exchange threw");
  }
}
