import { randomUUID } from "node:crypto";
import { openAsBlob } from "node:fs";
import { type FileHandle, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { ServerExchange } from "../exchange.js";
import { Gathered } from "./gathered.js";
import { cutShort, tooLarge } from "./pump.js";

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
    let file: { path: string; handle: FileHandle } | undefined;
    try {
      for await (const chunk of chunks) {
        size += chunk.length;
        if (size > largest) throw tooLarge("A file or field", largest);
        held.add(chunk);
        if (size <= this.#budget) continue;
        file ??= await this.#createFile();
        await file.handle.writeFile(held.take());
      }
    } finally {
      await file?.handle.close();
    }
    // The end of a request removes its files, this one too.
    if (this.#exchange.ended) throw cutShort();
    // Node's types have a Blob of their own, and a socket's bytes are never shared memory.
    if (file) return (await openAsBlob(file.path)) as Blob;
    this.#budget -= size;
    return new Blob([held.take() as Uint8Array<ArrayBuffer>]);
  }

  async #createFile(): Promise<{ path: string; handle: FileHandle }> {
    const path = join(tmpdir(), `tapir-upload-${randomUUID()}`);
    const handle = await open(path, "wx", 0o600);
    const complain = (err: unknown) =>
      this.#exchange.log.error({ err }, "A temporary file could not be removed");
    this.#exchange.onEnd(() => void rm(path, { force: true }).catch(complain));
    return { path, handle };
  }
}
