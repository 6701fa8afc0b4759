import type { Transform } from "node:stream";
import type * as Zlib from "node:zlib";
import type { Decompress } from "../pipeline/platform.js";

/** The module is passed in, since a Worker may have it but can't be bundled with it. */
export const zlibCodings = (zlib: typeof Zlib): Map<string, Decompress> =>
  new Map<string, Decompress>([
    ["gzip", (chunks) => through(zlib.createGunzip(), chunks)],
    ["deflate", (chunks) => through(zlib.createInflate(), chunks)],
    ["br", (chunks) => through(zlib.createBrotliDecompress(), chunks)],
  ]);

async function* through(
  stream: Transform & Zlib.Zlib,
  chunks: AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  let received = 0;
  async function feed(): Promise<void> {
    for await (const chunk of chunks) {
      received += chunk.length;
      await new Promise((written) => stream.write(chunk, written));
      if (stream.destroyed) return;
    }
    stream.end();
  }
  feed().catch((error: Error) => stream.destroy(error));
  yield* stream;
  // zlib ends at the first byte that it has no use for, and would drop the rest without a word.
  if (stream.bytesWritten < received) throw new Error("The data goes on after its end");
}
