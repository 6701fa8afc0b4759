import { DONE } from "../bodies/lazy.js";

/** A connection whose other end can be made to wait. */
export interface Flow {
  pause(): void;
  resume(): void;
}

/** Holds what a connection pushes until a reader asks for it, and pauses the connection while it is full. */
export class Inbox<T extends { readonly length: number }> {
  ended = false;
  failure: Error | undefined;
  readonly #capacity: number;
  readonly #flow: Flow | undefined;
  #items: T[] = [];
  #length = 0;
  readonly #waiting: (() => void)[] = [];

  /** `capacity` is for the lengths of the items together. */
  constructor(capacity: number, flow?: Flow) {
    this.#capacity = capacity;
    this.#flow = flow;
  }

  add(item: T): void {
    if (this.ended) return;
    this.#items.push(item);
    this.#length += item.length;
    if (this.#length > this.#capacity) this.#flow?.pause();
    this.#waiting.shift()?.();
  }

  /** What has arrived can still be read. The first ending is the one that counts. */
  end(failure?: Error): void {
    if (this.ended) return;
    this.ended = true;
    this.failure = failure;
    for (const wake of this.#waiting.splice(0)) wake();
  }

  /** Ends it, and drops what is unread. */
  close(failure?: Error): void {
    this.#items = [];
    this.end(failure);
  }

  /** The one item of an inbox that has ended well with just one. */
  takeOnly(): T | undefined {
    return this.ended && !this.failure && this.#items.length === 1 ? this.#items.pop() : undefined;
  }

  async next(): Promise<IteratorResult<T>> {
    while (this.#items.length === 0 && !this.ended)
      await new Promise<void>((wake) => this.#waiting.push(wake));
    const value = this.#items.shift();
    if (value === undefined) {
      if (this.failure) throw this.failure;
      return DONE;
    }
    this.#length -= value.length;
    if (this.#length <= this.#capacity && !this.ended) this.#flow?.resume();
    return { value };
  }
}
