/** One slice decodes to at most a thousand times its size. */
const SLICE_BYTES = 16_384;

/**
 * Decompresses with the web's `DecompressionStream`. A Worker's decodes at once whatever it is given, so
 * this gives it another slice only when a read has waited a whole turn for output.
 */
export async function* inflate(
  format: CompressionFormat,
  chunks: AsyncIterable<Uint8Array>,
  nextTurn: () => Promise<void>,
): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new DecompressionStream(format);
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  let reading: Promise<unknown> | undefined;
  let onRead = () => {};

  async function starved(): Promise<void> {
    for (;;) {
      if (!reading) await new Promise<void>((resolve) => (onRead = resolve));
      const read = reading;
      await nextTurn();
      if (read && read === reading) return;
    }
  }

  async function feed(): Promise<void> {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
        await starved();
        await writer.write(chunk.slice(at, at + SLICE_BYTES));
      }
    }
    await writer.close();
  }

  const fed = feed();
  fed.catch((error: unknown) => writer.abort(error)).catch(() => {});
  try {
    for (;;) {
      const read = (reading = reader.read());
      onRead();
      const { value } = await read;
      reading = undefined;
      if (!value) return await fed;
      yield value;
    }
  } finally {
    reader.cancel().catch(() => {});
  }
}
