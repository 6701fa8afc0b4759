import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { badInput, brokenOff } from "../error.js";
import { abort, listen } from "./signals.js";

/** A timer that is set for longer fires at once. */
export const MAX_DELAY_MS = 2 ** 31 - 1;

export const isDuration = (ms: unknown): boolean => typeof ms === "number" && ms > 0;

/** What can stop one call, from its start until the last of its response is read. */
export class Lifetime {
  readonly endpoint: AnyEndpoint;
  /** Undefined while nothing can stop the call. It is never the caller's, on which `fetch` would leave a listener. */
  signal: AbortSignal | undefined;
  /** By `performance.now()`. */
  deadline = Infinity;
  /** Whether the result holds a stream or a WebSocket, which then ends the lifetime itself. */
  handedOver = false;
  #controller: AbortController | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #releases: (() => void)[] | undefined;

  constructor(endpoint: AnyEndpoint, callers: AbortSignal | undefined, timeoutMs = Infinity) {
    this.endpoint = endpoint;
    if (!isDuration(timeoutMs)) throw badInput(endpoint, "timeoutMs must be a number above 0");
    if (callers || timeoutMs <= MAX_DELAY_MS) this.makeAbortable();
    // `AbortSignal.any` would leak on a long-lived signal in Node 20.
    if (callers) this.onAbort(() => this.abort(callers.reason), callers);
    if (timeoutMs > MAX_DELAY_MS) return;
    this.deadline = performance.now() + timeoutMs;
    this.#timer = setTimeout(() => this.abort(timeoutError(timeoutMs)), timeoutMs);
  }

  makeAbortable(): void {
    this.signal = (this.#controller ??= new AbortController()).signal;
  }

  abort(reason?: unknown): void {
    if (this.#controller) abort(this.#controller, reason);
  }

  onAbort(listener: () => void, signal = this.signal): void {
    if (signal?.aborted) listener();
    else if (signal) this.onEnd(listen(signal, listener));
  }

  onEnd(release: () => void): void {
    (this.#releases ??= []).push(release);
  }

  /** Waits for work that doesn't heed the signal, but no longer than the call may last. */
  within<T>(work: Promise<T>): Promise<T> {
    if (!this.signal) return work;
    return new Promise((resolve, reject) => {
      this.onAbort(() => reject(brokenOff(this)));
      work.then(resolve, reject);
    });
  }

  /** Waits, unless the call is stopped first. */
  pause(ms: number): Promise<void> {
    return new Promise((resolve, reject) => {
      const { signal } = this;
      if (signal?.aborted) throw brokenOff(this);
      const timer = setTimeout(() => {
        release?.();
        resolve();
      }, ms);
      const release =
        signal &&
        listen(signal, () => {
          clearTimeout(timer);
          reject(brokenOff(this));
        });
    });
  }

  /** The call has its result. A stream in it outlives the time-out, but not the caller's signal. */
  settle(): void {
    if (this.handedOver) clearTimeout(this.#timer);
    else this.end();
  }

  end(): void {
    clearTimeout(this.#timer);
    if (this.#releases) for (const release of this.#releases.splice(0)) release();
  }
}

function timeoutError(ms: number): Error {
  const [message, name] = [`No result within ${ms} ms`, "TimeoutError"];
  // React Native has no DOMException.
  return globalThis.DOMException
    ? new DOMException(message, name)
    : Object.assign(new Error(message), { name });
}
