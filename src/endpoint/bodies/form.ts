import { after } from "../../codec/awaitable.js";
import type { Schema } from "../../codec/schema.js";
import { checkSchema } from "../parts/part.js";
import { formDecode, pairsOf, parseFields } from "../parts/url-encoding.js";
import { decodeText, strictDecoder } from "./charset.js";
import { entriesOf, FieldSet, fieldKinds, formFault } from "./form-fields.js";
import { defineBody, type SchemaBody, setBody } from "./format.js";
import { charsetOf } from "./media-type.js";

const FORM = "application/x-www-form-urlencoded";

/** A URL-encoded form. A list repeats its field, and a nested object is JSON. */
export function form<T extends Schema>(schema: T): SchemaBody<T> {
  checkSchema(schema, "form()");
  return defineBody({
    mediaType: FORM,
    shape: "value",
    schema,
    medium: "form",
    "~wire": {
      fault: ({ output }) => formFault(schema, { output }),
      reader(codecs) {
        const kindOf = fieldKinds(schema);
        const decode = codecs.decoder(schema, "form");
        return async (message) => {
          const charset = charsetOf(message.header("content-type"));
          const text = decodeText(await message.content.bytes(), charset);
          const unescape =
            charset && !/^utf/i.test(charset) ? legacyDecoder(charset.toLowerCase()) : formDecode;
          const found = new FieldSet(message.limits.depth);
          for (const [name, values] of parseFields(text, message.limits.parameters, unescape)) {
            for (const value of values) found.addText(name, kindOf(name), () => unescape(value));
          }
          return decode(found.fields);
        };
      },
      writer(codecs) {
        const kindOf = fieldKinds(schema);
        const encode = codecs.encoder(schema, "form");
        const print = (wire: unknown) =>
          entriesOf(wire, kindOf)
            .flatMap(([name, value]) => pairsOf(name, value))
            .join("&");
        return (value, message) =>
          after(encode(value), (wire) =>
            setBody(message, wire === undefined ? undefined : print(wire), FORM),
          );
      },
    },
  });
}

/** In a form of another charset, the escapes are bytes of that charset, and so is the ASCII among them. */
function legacyDecoder(charset: string): (text: string) => string {
  const toBytes = (run: string) =>
    Uint8Array.from(run.match(/%[\da-f]{2}|./gis) ?? [], (unit) =>
      unit.length > 1 ? Number.parseInt(unit.slice(1), 16) : unit.charCodeAt(0),
    );
  // Not `decodeText`, which would take the letters %FF%FE for a byte-order mark.
  const decodeRun = (run: string) => {
    const decode = strictDecoder(charset);
    return decode(toBytes(run)) + decode();
  };
  return (text) => text.replaceAll("+", " ").replace(/%[ -~]*/g, decodeRun);
}
