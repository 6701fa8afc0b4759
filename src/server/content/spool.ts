import { randomUUID } from "node:crypto";
import { createWriteStream, openAsBlob } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { Exchange } from "../../endpoint/interceptor.js";

/** Holds one request's uploads: in memory up to a budget, and then in files that end with the request. */
export class Spool {
  readonly #exchange: Exchange;
  #budget: number;

  constructor(exchange: Exchange, budget: number) {
    this.#exchange = exchange;
    this.#budget = budget;
  }

  async store(source: AsyncIterable<Uint8Array>, type = ""): Promise<Blob> {
    const chunks = source[Symbol.asyncIterator]();
    const held: Uint8Array<ArrayBuffer>[] = [];
    let size = 0;
    for (let item = await chunks.next(); !item.done; item = await chunks.next()) {
      held.push(item.value as Uint8Array<ArrayBuffer>);
      size += item.value.length;
      if (size > this.#budget) return this.#toFile(held, chunks, type);
    }
    this.#budget -= size;
    return new Blob(held, { type });
  }

  async #toFile(held: Uint8Array[], rest: AsyncIterator<Uint8Array>, type: string): Promise<Blob> {
    const path = join(tmpdir(), `tapir-upload-${randomUUID()}`);
    const file = createWriteStream(path, { flags: "wx", mode: 0o600 });
    const closed = new Promise<void>((resolve) => file.once("close", resolve));
    const written = pipeline(async function* () {
      yield* held.splice(0);
      yield* { [Symbol.asyncIterator]: () => rest };
    }, file);
    // After the file has closed, or one that is still being opened would appear behind the removal.
    this.#exchange.onEnd(() => {
      file.destroy();
      closed
        .then(() => rm(path, { force: true }))
        .catch((error: unknown) =>
          this.#exchange.log.error({ err: error }, "A temporary file could not be removed"),
        );
    });
    await written;
    return (await openAsBlob(path, { type })) as Blob;
  }
}
