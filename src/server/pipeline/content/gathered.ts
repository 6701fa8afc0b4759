const RUN = 1024;

/** Bytes held in memory. Chunks are joined in runs, or a body sent byte by byte would take a hundred times its size. */
export class Gathered {
  readonly #chunks: Uint8Array[] = [];
  #added = 0;

  add(chunk: Uint8Array): void {
    this.#chunks.push(chunk);
    if (++this.#added % RUN === 0) this.#chunks.push(joinBytes(this.#chunks.splice(-RUN)));
  }

  /** Gives all that it holds, and is then empty. */
  take(): Uint8Array {
    this.#added = 0;
    return joinBytes(this.#chunks.splice(0));
  }
}

export function joinBytes(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0] as Uint8Array;
  const joined = new Uint8Array(chunks.reduce((size, { length }) => size + length, 0));
  let at = 0;
  for (const chunk of chunks) {
    joined.set(chunk, at);
    at += chunk.length;
  }
  return joined;
}
