import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { badInput, brokenOff } from "../error.js";

/** A timer that is set for longer fires at once. */
export const MAX_DELAY_MS = 2 ** 31 - 1;

export const isDuration = (ms: unknown): boolean => typeof ms === "number" && ms > 0;

/** What can stop one call, from its start until the last of its response is read. */
export class Lifetime {
  readonly endpoint: AnyEndpoint;
  /** The caller's own, unless the call has more reasons to stop. */
  signal: AbortSignal | undefined;
  /** By `performance.now()`. */
  deadline = Infinity;
  /** Whether the result holds a stream or a WebSocket, which then ends the lifetime itself. */
  handedOver = false;
  #controller: AbortController | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #releases: (() => void)[] | undefined;

  constructor(endpoint: AnyEndpoint, signal: AbortSignal | undefined, timeoutMs = Infinity) {
    this.endpoint = endpoint;
    this.signal = signal;
    if (!isDuration(timeoutMs)) throw badInput(endpoint, "timeoutMs must be a number above 0");
    if (timeoutMs > MAX_DELAY_MS) return;
    const controller = this.controller();
    this.deadline = performance.now() + timeoutMs;
    this.#timer = setTimeout(
      () => controller.abort(new DOMException(`No result within ${timeoutMs} ms`, "TimeoutError")),
      timeoutMs,
    );
  }

  /** Gives the call a signal of its own. `AbortSignal.any` would leak on a long-lived signal in Node 20. */
  controller(): AbortController {
    if (this.#controller) return this.#controller;
    const [controller, outer] = [new AbortController(), this.signal];
    this.onAbort(() => controller.abort(outer?.reason));
    this.signal = controller.signal;
    return (this.#controller = controller);
  }

  onAbort(listener: () => void): void {
    const { signal } = this;
    if (!signal) return;
    if (signal.aborted) return listener();
    signal.addEventListener("abort", listener);
    this.onEnd(() => signal.removeEventListener("abort", listener));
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
