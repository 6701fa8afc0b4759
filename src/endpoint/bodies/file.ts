import { create } from "content-disposition";
import { Mismatch } from "../../codec/mismatch.js";
import { concrete } from "./bytes.js";
import { namesIn, withoutFolders } from "./disposition.js";
import { type Body, defineBody, setBody } from "./format.js";
import { essenceOf, isInRange } from "./media-type.js";

/** What `file()` can be given. */
export interface FileOptions {
  /** A type, or a range such as `image/*`. Any by default. */
  readonly mediaType?: string;
  /** Whether a browser saves the file, which is the default, or shows it. */
  readonly disposition?: "attachment" | "inline";
}

/**
 * A `File` as the whole body. Its type travels as Content-Type, and its name in Content-Disposition.
 *
 * @example
 * ```ts
 * import { endpoint, file } from "tapir-ts";
 *
 * endpoint.put("/avatar").in({ image: file({ mediaType: "image/*" }) });
 * ```
 */
export function file({ mediaType = "*/*", disposition = "attachment" }: FileOptions = {}): Body<File> {
  return defineBody({
    mediaType,
    shape: "file",
    "~wire": {
      fault: () => undefined,
      reader: () => async (message) => {
        const { filename } = namesIn(message.header("content-disposition"));
        const type = message.header("content-type") ?? "";
        return new File([await message.content.blob()], withoutFolders(filename), { type });
      },
      writer: () => (value, message) => {
        if (!(value instanceof File)) throw new Mismatch("Expected a File");
        const type = value.type || concrete(mediaType);
        if (!isInRange(essenceOf(type), essenceOf(mediaType)))
          throw new Mismatch(`Expected a file of type ${mediaType}`);
        message.headers["content-disposition"] ??= create(value.name || undefined, { type: disposition });
        setBody(message, value, type);
      },
    },
  });
}
