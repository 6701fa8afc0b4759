import { Mismatch } from "../../codec/mismatch.js";
import type { Schema } from "../../codec/schema.js";
import { allows } from "../wire/layout.js";
import type { ContentPart, Incoming, Outgoing } from "../wire/message.js";
import { OCTET_STREAM } from "./bytes.js";
import { decodeText } from "./charset.js";
import { withoutFolders } from "./disposition.js";
import type { FieldSet } from "./form-fields.js";
import { defineForm, type FormEntry, type FormOptions } from "./form-format.js";
import { type SchemaBody, setBody } from "./format.js";
import { charsetOf, essenceOf } from "./media-type.js";
import { keepingMark } from "./text.js";

const MULTIPART = "multipart/form-data";

/**
 * A multipart form, in which `z.file()` is a `File`. A list repeats its field and a nested object is a
 * JSON part, unless the style is "deepObject".
 *
 * @example
 * ```ts
 * import { endpoint, multipart } from "tapir-ts";
 * import * as z from "zod";
 *
 * endpoint.post("/albums").in({ album: multipart(z.object({ title: z.string(), photos: z.array(z.file()) })) });
 * ```
 */
export function multipart<T extends Schema>(schema: T, options?: FormOptions): SchemaBody<T> {
  const kind = {
    caller: "multipart()",
    mediaType: MULTIPART,
    files: true,
    read: readFields,
    write: writeFields,
  };
  return defineForm(kind, schema, options);
}

/** Splits a body that is held whole, as a response is. */
async function partsOf(message: Incoming): Promise<ContentPart[]> {
  const headers = { "content-type": message.header("content-type") ?? "" };
  const form = await new Response(await message.content.blob(), { headers }).formData().catch(() => {
    throw new Mismatch("Not valid multipart/form-data");
  });
  return [...form].map(([name, value]) =>
    typeof value === "string"
      ? { name, filename: undefined, data: new Blob([value]) }
      : { name, filename: value.name, data: value },
  );
}

async function readFields(message: Incoming, into: FieldSet): Promise<void> {
  const { content, limits } = message;
  let textBytes = 0;
  for (const part of content.empty ? [] : await (content.parts?.() ?? partsOf(message))) {
    const { data, filename } = part;
    const name = unescapeName(part.name);
    const schemas = into.schemasAt(name);
    if (allows(schemas, "file") && (filename !== undefined || !allows(schemas, "text"))) {
      // A browser sends a file input that was left unfilled as an empty file with no name.
      if (!filename && data.size === 0) continue;
      // zod's mime() compares the whole text, which a charset would fail.
      const type = allows(schemas, "typed-file") ? essenceOf(data.type) : data.type;
      into.add(name, () => new File([data], withoutFolders(unescapeName(filename ?? "")), { type }));
      continue;
    }
    const declared = schemas.length > 0;
    textBytes += declared ? data.size : 0;
    if (textBytes > limits.bodyBytes)
      throw new Mismatch(`The text fields are over ${limits.bodyBytes} bytes`, "too-large");
    const bytes = new Uint8Array(declared ? await data.arrayBuffer() : []);
    into.add(name, () => decodeText(bytes, charsetOf(data.type)));
  }
}

/**
 * RFC 7578. `FormData` would rewrite the line breaks in text, and can't give a JSON part its type. A
 * Blob also has a known length, reads its files lazily and can be sent again.
 */
function writeFields(entries: FormEntry[], message: Outgoing): void {
  const boundary = crypto.getRandomValues(new Uint32Array(4)).join("-");
  const pieces = entries.flatMap(([name, value, isJson]) => {
    let head = `--${boundary}\r\nContent-Disposition: form-data; name="${escapeName(name)}"`;
    if (value instanceof File)
      head += `; filename="${escapeName(value.name)}"\r\nContent-Type: ${value.type || OCTET_STREAM}`;
    else if (isJson) head += "\r\nContent-Type: application/json";
    return [`${head}\r\n\r\n`, value instanceof File ? value : keepingMark(value), "\r\n"];
  });
  setBody(message, new Blob([...pieces, `--${boundary}--\r\n`]), `${MULTIPART}; boundary=${boundary}`);
}

// The HTML standard escapes just these three in a name.
const escapeName = (name: string) => name.replace(/["\r\n]/g, encodeURIComponent);
const unescapeName = (name: string) => name.replace(/%(22|0D|0A)/g, decodeURIComponent);
