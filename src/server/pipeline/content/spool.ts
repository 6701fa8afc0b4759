import type { ServerExchange } from "../exchange.js";
import type { TemporaryFile } from "../platform.js";
import { cutShort, tooLarge } from "./faults.js";
import { Gathered } from "./gathered.js";

/** Node gives a larger file's Blob the size modulo 2^32, so that it would pass for a shorter file. */
export const LARGEST_BLOB = 2 ** 32 - 1;

/** Holds one request's uploads: in memory up to a budget, and then in files that end with the request. */
export class Spool {
  readonly #exchange: ServerExchange;
  #budget: number;

  constructor(exchange: ServerExchange, budget: number) {
    this.#exchange = exchange;
    this.#budget = budget;
  }

  async store(chunks: AsyncIterable<Uint8Array>, limit = Infinity): Promise<Blob> {
    const largest = Math.min(limit, LARGEST_BLOB);
    const held = new Gathered();
    let size = 0;
    let file: TemporaryFile | undefined;
    try {
      for await (const chunk of chunks) {
        size += chunk.length;
        if (size > largest) throw tooLarge("A file or field", largest);
        held.add(chunk);
        if (size <= this.#budget) continue;
        file ??= await this.#createFile();
        await file?.write(held.take());
      }
    } finally {
      await file?.close();
    }
    // The end of a request removes its files, this one too.
    if (this.#exchange.ended) throw cutShort();
    if (file) return file.blob();
    this.#budget -= size;
    // A socket's bytes are never shared memory.
    return new Blob([held.take() as Uint8Array<ArrayBuffer>]);
  }

  /** Undefined where there is no disk. */
  async #createFile(): Promise<TemporaryFile | undefined> {
    const exchange = this.#exchange;
    const file = await exchange.server.setup.platform.createFile?.();
    const complain = (err: unknown) => exchange.log.error({ err }, "A temporary file could not be removed");
    if (file) exchange.onEnd(() => void file.remove().catch(complain));
    return file;
  }
}
