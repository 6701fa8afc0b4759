import { Mismatch } from "../../codec/mismatch.js";
import { concrete, rawMedia } from "./bytes.js";
import { type Body, defineBody, setBody } from "./format.js";
import { checkSource, mapItems, open, readLazily, toReadableStream } from "./lazy.js";
import type { BodyOptions } from "./text.js";

/** A `ReadableStream` that `for await` can read, whichever `lib` a project compiles with. */
export type ByteStream = ReadableStream<Uint8Array> & AsyncIterable<Uint8Array>;

/**
 * A body of bytes that is never held whole. A string is sent as UTF-8.
 *
 * @example
 * ```ts
 * import { endpoint, stream } from "tapir-ts";
 *
 * endpoint.get("/export").out(stream({ mediaType: "text/csv" }));
 * ```
 */
export function stream(
  options?: BodyOptions,
): Body<
  AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string> | ReadableStream<Uint8Array>,
  ByteStream
> {
  const media = rawMedia(options);
  return defineBody({
    ...media,
    shape: "byte-stream",
    "~wire": {
      fault: () => undefined,
      reader: () => (message) => toReadableStream(readLazily(message.content, open)),
      writer: () => (value, message) =>
        setBody(message, mapItems(checkSource(value), checkChunk), concrete(media.mediaType)),
    },
  });
}

function checkChunk(chunk: unknown): string | Uint8Array {
  if (typeof chunk === "string" || chunk instanceof Uint8Array) return chunk;
  throw new Mismatch("Expected each chunk to be a Uint8Array or a string");
}
