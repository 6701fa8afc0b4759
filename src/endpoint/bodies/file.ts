import { create, parse } from "content-disposition";
import { Mismatch } from "../../codec/mismatch.js";
import { concrete } from "./bytes.js";
import { type Body, defineBody, setBody } from "./format.js";
import { essenceOf, isInRange } from "./media-type.js";

/** What `file()` can be given. */
export interface FileOptions {
  /** A type, or a range such as `image/*`. Any by default. */
  readonly mediaType?: string;
  /** Whether a browser saves the file, which is the default, or shows it. */
  readonly disposition?: "attachment" | "inline";
}

/** A `File` as the whole body. Its type travels as Content-Type, and its name in Content-Disposition. */
export function file({ mediaType = "*/*", disposition = "attachment" }: FileOptions = {}): Body<File> {
  return defineBody({
    mediaType,
    shape: "file",
    "~wire": {
      flaw: () => undefined,
      reader: () => async (message) => {
        const { filename = "" } = parse(message.header("content-disposition") ?? "").parameters;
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

/** RFC 6266, section 4.3: a sender's file name must not be able to name a place. */
export function withoutFolders(filename: string): string {
  const name = filename.slice(Math.max(filename.lastIndexOf("/"), filename.lastIndexOf("\\")) + 1);
  return name === "." || name === ".." ? "" : name;
}
