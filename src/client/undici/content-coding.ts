import { pipeline, type Transform } from "node:stream";
import { createBrotliDecompress, createInflateRaw, createUnzip } from "node:zlib";
import { open } from "../../endpoint/bodies/lazy.js";

type Chunks = AsyncIterable<Uint8Array>;

// A failure reaches the reader through the last stream.
const through = (chunks: Chunks, decoder: Transform): Chunks => pipeline(chunks, decoder, () => {});

const DECODERS = new Map<string, (chunks: Chunks) => Chunks>([
  ["gzip", (chunks) => through(chunks, createUnzip())],
  ["x-gzip", (chunks) => through(chunks, createUnzip())],
  ["deflate", inflated],
  ["br", (chunks) => through(chunks, createBrotliDecompress())],
]);

/** Undoes a body's Content-Encoding. As with `fetch`, a body in an unknown coding stays as it is. */
export function decompressed(chunks: Chunks, header: string | undefined): Chunks {
  const decoders = (header?.toLowerCase().split(",") ?? []).map((coding) => DECODERS.get(coding.trim()));
  if (!decoders.every((decode) => decode !== undefined)) return chunks;
  return decoders.reduceRight((coded, decode) => decode(coded), chunks);
}

/** RFC 9110, section 8.4.1.2: some servers leave out zlib's wrapper. The first byte tells. */
async function* inflated(chunks: Chunks): Chunks {
  const rest = open(chunks);
  const first = await rest.next();
  if (first.done) return;
  const [start = 0] = first.value;
  const wrapped = (start & 0x0f) === 8 || start === 0x1f;
  async function* whole() {
    yield first.value;
    yield* rest;
  }
  yield* through(whole(), wrapped ? createUnzip() : createInflateRaw());
}
