import { after } from "../../codec/awaitable.js";
import { Mismatch } from "../../codec/mismatch.js";
import { isOmissible, type Schema } from "../../codec/schema.js";
import type { AsJson } from "../../codec/types.js";
import { checkSchema } from "../parts/part.js";
import { defineBody, type SchemaBody, setBody } from "./format.js";
import { inUtf8 } from "./media-type.js";
import { readText } from "./text.js";

/** A text format of your own. Both functions deal in what JSON would hold, so a date is a string. */
export interface CustomBody<T extends Schema> {
  readonly mediaType: string;
  readonly schema: T;
  /** What it gives is then checked by the schema. If it throws, the body is refused. */
  decode(text: string): unknown;
  /** What it is given has been checked by the schema, and has no undeclared field. */
  encode(value: AsJson<T["_zod"]["input"]>): string | Promise<string>;
}

/**
 * A body in a text format of your own, such as XML or CSV.
 *
 * @example
 * ```ts
 * import { body, endpoint } from "tapir-ts";
 * import * as z from "zod";
 *
 * const lines = body({
 *   mediaType: "text/uri-list",
 *   schema: z.array(z.url()),
 *   decode: (text) => text.split("\r\n"),
 *   encode: (urls) => urls.join("\r\n"),
 * });
 *
 * endpoint.get("/mirrors").out(lines);
 * ```
 */
export function body<T extends Schema>(format: CustomBody<T>): SchemaBody<T> {
  const { mediaType } = format;
  const schema = checkSchema(format.schema, "body()");
  const contentType = inUtf8(mediaType);
  const parse = async (text: string) => {
    try {
      return text === "" && isOmissible(schema) ? undefined : await format.decode(text);
    } catch {
      // A parser's own message may quote the text.
      throw new Mismatch(`Not valid ${mediaType}`);
    }
  };
  return defineBody({
    mediaType,
    shape: "value",
    schema,
    medium: "json",
    "~wire": {
      fault: ({ output, schemaFaultOf }) => schemaFaultOf(schema, { medium: "json", output }),
      reader(codecs) {
        const decode = codecs.decoder(schema, "json");
        return (message) => readText(message, (text) => parse(text).then(decode));
      },
      writer(codecs) {
        const encode = codecs.encoder(schema, "json");
        // The codec's types are erased; what it gives is the schema's wire form.
        const print = (wire: unknown) => (wire === undefined ? undefined : format.encode(wire as never));
        return (value, message) =>
          after(after(encode(value), print), (text) => setBody(message, text, contentType));
      },
    },
  });
}
