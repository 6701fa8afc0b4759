const RUN = 1024;

/** Bytes held in memory. Chunks are joined in runs, or a body sent byte by byte would take a hundred times its size. */
export class Gathered {
  readonly #chunks: Uint8Array[] = [];
  #added = 0;

  add(chunk: Uint8Array): void {
    this.#chunks.push(chunk);
    if (++this.#added % RUN === 0) this.#chunks.push(Buffer.concat(this.#chunks.splice(-RUN)));
  }

  /** Gives all that it holds, and is then empty. */
  take(): Uint8Array {
    this.#added = 0;
    return this.#chunks.length === 1
      ? (this.#chunks.pop() as Uint8Array)
      : Buffer.concat(this.#chunks.splice(0));
  }
}
