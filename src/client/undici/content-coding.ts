import { pipeline, type Transform } from "node:stream";
import { createBrotliDecompress, createUnzip } from "node:zlib";

const DECODERS = new Map<string, () => Transform>([
  ["gzip", createUnzip],
  ["x-gzip", createUnzip],
  ["deflate", createUnzip],
  ["br", createBrotliDecompress],
]);

/** Undoes a body's Content-Encoding. As with `fetch`, a body in an unknown coding stays as it is. */
export function decompressed(
  chunks: AsyncIterable<Uint8Array>,
  header: string | undefined,
): AsyncIterable<Uint8Array> {
  const decoders = (header?.toLowerCase().split(",") ?? []).map((coding) => DECODERS.get(coding.trim()));
  if (!decoders.every((create) => create !== undefined)) return chunks;
  // A failure reaches the reader through the last stream.
  return decoders.reduceRight((coded, create) => pipeline(coded, create(), () => {}), chunks);
}
