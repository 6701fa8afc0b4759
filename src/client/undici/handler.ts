import type { Duplex } from "node:stream";
import { type Dispatcher, util } from "undici";
import type { ClientResponse } from "../../endpoint/shared/client-interceptor.js";
import { type Controller, type HeaderRecord, UndiciResponse } from "./response.js";

/** Takes what a dispatcher tells of one request. */
export class ResponseHandler implements Dispatcher.DispatchHandler {
  readonly #signal: AbortSignal | undefined;
  readonly #resolve: (response: ClientResponse) => void;
  readonly #reject: (error: Error) => void;
  readonly #upgrade: ((headers: HeaderRecord, status: number, socket: Duplex) => void) | undefined;
  #controller: Controller | undefined;
  #response: UndiciResponse | undefined;

  constructor(
    signal: AbortSignal | undefined,
    resolve: (response: ClientResponse) => void,
    reject: (error: Error) => void,
    upgrade?: (headers: HeaderRecord, status: number, socket: Duplex) => void,
  ) {
    this.#signal = signal;
    this.#resolve = resolve;
    this.#reject = reject;
    this.#upgrade = upgrade;
    signal?.addEventListener("abort", this);
  }

  /** The signal has aborted. A request that still waits for a connection is dropped when it gets one. */
  handleEvent(): void {
    const reason = new Error("The request was aborted");
    this.#controller?.abort(reason);
    this.onResponseError(undefined, reason);
  }

  onRequestStart(controller: Controller): void {
    this.#controller = controller;
    if (this.#signal?.aborted) this.handleEvent();
  }

  onRequestUpgrade(_: unknown, status: number, headers: HeaderRecord, socket: Duplex): void {
    this.#signal?.removeEventListener("abort", this);
    this.#upgrade?.(headers, status, socket);
  }

  onResponseStart(controller: Controller, status: number, headers: HeaderRecord): void {
    if (status >= 200) this.#resolve((this.#response = new UndiciResponse(status, headers, controller)));
  }

  onResponseData(_: unknown, chunk: Buffer): void {
    this.#response?.add(chunk);
  }

  onResponseEnd(): void {
    this.#signal?.removeEventListener("abort", this);
    this.#response?.end();
  }

  onResponseError(_: unknown, error: Error): void {
    this.#signal?.removeEventListener("abort", this);
    if (this.#response) this.#response.end(error);
    else this.#reject(error);
  }

  // The same under undici 6's names. On Node 20 and 22, the global dispatcher may be of that release.

  #paused = false;
  #resume: (() => void) | undefined;

  onConnect(abort: (reason: Error) => void): void {
    this.onRequestStart({
      abort,
      pause: () => (this.#paused = true),
      resume: () => {
        if (!this.#paused) return;
        this.#paused = false;
        this.#resume?.();
      },
    });
  }

  onUpgrade(status: number, headers: Buffer[], socket: Duplex): void {
    this.onRequestUpgrade(undefined, status, util.parseHeaders(headers), socket);
  }

  onHeaders(status: number, headers: Buffer[], resume: () => void): boolean {
    this.#resume = resume;
    if (this.#controller) this.onResponseStart(this.#controller, status, util.parseHeaders(headers));
    return true;
  }

  onData(chunk: Buffer): boolean {
    this.onResponseData(undefined, chunk);
    return !this.#paused;
  }

  onComplete(): void {
    this.onResponseEnd();
  }

  onError(error: Error): void {
    this.onResponseError(undefined, error);
  }
}
