import { after } from "../../codec/awaitable.js";
import { Mismatch } from "../../codec/mismatch.js";
import type { Schema } from "../../codec/schema.js";
import { checkSchema } from "../parts/part.js";
import type { Incoming, Outgoing } from "../wire/message.js";
import { OCTET_STREAM } from "./bytes.js";
import { decodeText } from "./charset.js";
import { withoutFolders } from "./disposition.js";
import { entriesOf, FieldSet, fieldKinds, formFault, type KindOf } from "./form-fields.js";
import { defineBody, type SchemaBody, setBody } from "./format.js";
import { charsetOf, essenceOf } from "./media-type.js";
import { keepingMark } from "./text.js";

const MULTIPART = "multipart/form-data";

/** A multipart form. `z.file()` is a `File`, a list repeats its field, and a nested object is a JSON part. */
export function multipart<T extends Schema>(schema: T): SchemaBody<T> {
  checkSchema(schema, "multipart()");
  return defineBody({
    mediaType: MULTIPART,
    shape: "value",
    schema,
    medium: "form",
    "~wire": {
      fault: ({ output }) => formFault(schema, { output, files: true }),
      reader(codecs) {
        const kindOf = fieldKinds(schema);
        const decode = codecs.decoder(schema, "form");
        return (message) => readFields(message, kindOf).then(decode);
      },
      writer(codecs) {
        const kindOf = fieldKinds(schema);
        const encode = codecs.encoder(schema, "form");
        return (value, message) =>
          after(encode(value), (wire) =>
            wire === undefined ? undefined : writeFields(wire, kindOf, message),
          );
      },
    },
  });
}

async function readFields({ content, limits }: Incoming, kindOf: KindOf): Promise<unknown> {
  const found = new FieldSet(limits.depth);
  let textBytes = 0;
  for (const part of content.empty ? [] : await content.parts()) {
    const { data, filename } = part;
    const name = unescapeName(part.name);
    const kind = kindOf(name);
    if (kind === "file" || kind === "typed-file") {
      // A browser sends a file input that was left unfilled as an empty file with no name.
      if (!filename && data.size === 0) continue;
      // zod's mime() compares the whole text, which a charset would fail.
      const type = kind === "file" ? data.type : essenceOf(data.type);
      found.add(name, new File([data], withoutFolders(unescapeName(filename ?? "")), { type }));
      continue;
    }
    textBytes += kind ? data.size : 0;
    if (textBytes > limits.bodyBytes)
      throw new Mismatch(`The text fields are over ${limits.bodyBytes} bytes`, "too-large");
    const bytes = new Uint8Array(kind ? await data.arrayBuffer() : []);
    found.addText(name, kind, () => decodeText(bytes, charsetOf(data.type)));
  }
  return found.fields;
}

/**
 * RFC 7578. `FormData` would rewrite the line breaks in text, and can't give a JSON part its type. A
 * Blob also has a known length, reads its files lazily and can be sent again.
 */
function writeFields(wire: unknown, kindOf: KindOf, message: Outgoing): void {
  const boundary = crypto.getRandomValues(new Uint32Array(4)).join("-");
  const pieces = entriesOf(wire, kindOf).flatMap(([name, value]) => {
    let head = `--${boundary}\r\nContent-Disposition: form-data; name="${escapeName(name)}"`;
    if (value instanceof File)
      head += `; filename="${escapeName(value.name)}"\r\nContent-Type: ${value.type || OCTET_STREAM}`;
    else if (kindOf(name) === "json") head += "\r\nContent-Type: application/json";
    return [`${head}\r\n\r\n`, value instanceof File ? value : keepingMark(value), "\r\n"];
  });
  setBody(message, new Blob([...pieces, `--${boundary}--\r\n`]), `${MULTIPART}; boundary=${boundary}`);
}

// The HTML standard escapes just these three in a name.
const escapeName = (name: string) => name.replace(/["\r\n]/g, encodeURIComponent);
const unescapeName = (name: string) => name.replace(/%(22|0D|0A)/g, decodeURIComponent);
