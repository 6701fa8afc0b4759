import { Mismatch } from "../../codec/mismatch.js";
import { type Body, defineBody, type Format, setBody } from "./format.js";
import type { BodyOptions } from "./text.js";

export const OCTET_STREAM = "application/octet-stream";

/** Raw bytes of the given media type. With none given, they are read whatever their type. */
export function rawMedia(options: BodyOptions | undefined): Pick<Format, "mediaType" | "~alsoReads"> {
  const given = options?.mediaType;
  return { mediaType: given ?? OCTET_STREAM, "~alsoReads": (type) => !given || type === concrete(given) };
}

/** A range such as `image/*` can't be sent as a Content-Type. */
export const concrete = (mediaType: string): string => (mediaType.includes("*") ? OCTET_STREAM : mediaType);

/**
 * A body of bytes, held in memory.
 *
 * @example
 * ```ts
 * import { bytes, endpoint } from "tapir-ts";
 *
 * endpoint.get("/logo").out(bytes({ mediaType: "image/png" }));
 * ```
 */
export function bytes(options?: BodyOptions): Body<Uint8Array> {
  const media = rawMedia(options);
  return defineBody({
    ...media,
    shape: "bytes",
    "~wire": {
      fault: () => undefined,
      // A copy, because a Buffer may be a view of memory that holds other requests' bytes too.
      reader: () => async (message) => new Uint8Array(await message.content.bytes()),
      writer: () => (value, message) => {
        if (!(value instanceof Uint8Array)) throw new Mismatch("Expected a Uint8Array");
        setBody(message, value, concrete(media.mediaType));
      },
    },
  });
}
