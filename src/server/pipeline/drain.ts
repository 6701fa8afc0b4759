/** Whether a server is stopping, and what it still has to wait for or to tell. */
export class Drain {
  /** It still serves, but is no longer ready, and keeps no connection for another request. */
  announced = false;
  begun = false;
  /** The requests whose response is still being worked out, even if their client has left. */
  working = 0;
  readonly #streams = new Set<() => void>();

  /** Calls `stop` when the drain begins, or at once if it has. Returns a function that cancels this. */
  enlist(stop: () => void): () => void {
    if (this.begun) stop();
    else this.#streams.add(stop);
    return () => this.#streams.delete(stop);
  }

  begin(): void {
    this.announced = this.begun = true;
    for (const stop of this.#streams) stop();
    this.#streams.clear();
  }
}
