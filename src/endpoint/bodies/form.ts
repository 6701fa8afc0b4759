import type { Schema } from "../../codec/schema.js";
import { formDecode, pairOf } from "../parts/url-encoding.js";
import { Fields } from "../wire/fields.js";
import { decodeText, markedCharsetOf, strictDecoder } from "./charset.js";
import { defineForm, type FormKind, type FormOptions } from "./form-format.js";
import { type SchemaBody, setBody } from "./format.js";
import { charsetOf } from "./media-type.js";

/**
 * A URL-encoded form. A list repeats its field and a nested object is JSON, unless the style is "deepObject".
 *
 * @example
 * ```ts
 * import { endpoint, form } from "tapir-ts";
 * import * as z from "zod";
 *
 * const Order = z.object({ items: z.array(z.object({ price: z.int() })) });
 *
 * // items[0][price]=5
 * endpoint.post("/orders").in({ order: form(Order, { style: "deepObject" }) });
 * ```
 */
export function form<T extends Schema>(schema: T, options?: FormOptions): SchemaBody<T> {
  return defineForm(URL_ENCODED, schema, options);
}

const FORM = "application/x-www-form-urlencoded";

const URL_ENCODED: FormKind = {
  caller: "form()",
  mediaType: FORM,
  files: false,
  async read(message, into) {
    const charset = charsetOf(message.header("content-type"))?.toLowerCase();
    const bytes = await message.content.bytes();
    const isLegacy = charset && !/utf|ucs|unicode/.test(charset) && !markedCharsetOf(bytes);
    const unescape = isLegacy ? legacyDecoder(charset) : formDecode;
    const text = isLegacy ? asByteString(bytes) : decodeText(bytes, charset);
    for (const [name, values] of new Fields(text, message.limits.parameters, unescape).values) {
      for (const value of values) into.add(name, () => value && unescape(value));
    }
  },
  write: (entries, message) =>
    setBody(message, entries.map(([name, value]) => pairOf([name, value])).join("&"), FORM),
};

/** One character for each byte. No `TextDecoder` does that, since "latin1" stands for windows-1252. */
const asByteString = (bytes: Uint8Array) => new TextDecoder("utf-16le").decode(new Uint16Array(bytes));

const PERCENT = 0x25;
const PLUS = 0x2b;
const SPACE = 0x20;

/** In a form of another charset, the escapes are bytes of that charset, and so is all that is between them. */
function legacyDecoder(charset: string): (byteString: string) => string {
  // An unknown charset is refused even where no field is decoded.
  strictDecoder(charset);
  return (text) => {
    const bytes = new Uint8Array(text.length);
    let length = 0;
    for (let at = 0; at < text.length; at++) {
      const char = text.charCodeAt(at);
      const escaped =
        char === PERCENT ? hexOf(text.charCodeAt(at + 1)) * 16 + hexOf(text.charCodeAt(at + 2)) : NaN;
      if (escaped >= 0) at += 2;
      bytes[length++] = escaped >= 0 ? escaped : char === PLUS ? SPACE : char;
    }
    // Not `decodeText`, which would take the letters %FF%FE for a byte-order mark.
    const decode = strictDecoder(charset);
    return decode(bytes.subarray(0, length)) + decode();
  };
}

function hexOf(char: number): number {
  if (char >= 0x30 && char <= 0x39) return char - 0x30;
  const letter = char | 0x20;
  return letter >= 0x61 && letter <= 0x66 ? letter - 0x57 : NaN;
}
