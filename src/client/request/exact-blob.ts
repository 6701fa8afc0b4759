import { open, toReadableStream } from "../../endpoint/bodies/lazy.js";

/**
 * A Blob that fails to be read if it has more bytes than its size says. Node's `openAsBlob` gives a
 * file's size modulo 4 GiB, and a server would take the first bytes for the whole upload.
 */
export class ExactBlob extends Blob {
  override stream(): ReturnType<Blob["stream"]> {
    // The chunks are those of a Blob, and so never shared memory.
    return toReadableStream(upTo(this.size, super.stream())) as ReturnType<Blob["stream"]>;
  }
}

/** Each chunk waits for the next, so that the last goes out only once it is known to be the last. */
async function* upTo(size: number, chunks: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  let held: Uint8Array | undefined;
  let read = 0;
  for await (const chunk of open(chunks)) {
    if (chunk.length === 0) continue;
    read += chunk.length;
    if (read > size) throw new Error("The file is larger than its size says. Send it with stream()");
    if (held) yield held;
    held = chunk;
  }
  if (held) yield held;
}
