import { after } from "../../codec/awaitable.js";
import { type Schema } from "../../codec/schema.js";
import { isScalar } from "../parts/arity.js";
import { anyString } from "../parts/capture.js";
import { checkSchema, misuse } from "../parts/part.js";
import type { Incoming } from "../wire/message.js";
import { decodeText } from "./charset.js";
import { type Body, defineBody, type SchemaBody, setBody } from "./format.js";
import { charsetOf, inUtf8 } from "./media-type.js";

/** What most bodies can be given. */
export interface BodyOptions {
  /** In place of the usual one. Its parameters are kept. */
  readonly mediaType?: string;
}

/**
 * A body of text, `text/plain` by default. A schema of a number, a date or the like converts by itself.
 *
 * @example
 * ```ts
 * import { endpoint, text } from "tapir-ts";
 * import * as z from "zod";
 *
 * endpoint.post("/count").in({ essay: text() }).out(text(z.int()));
 * ```
 */
export function text(options?: BodyOptions): Body<string>;
export function text<T extends Schema>(schema: T, options?: BodyOptions): SchemaBody<T>;
export function text(schema: undefined, options: BodyOptions): Body<string>;
export function text(first?: Schema | BodyOptions, second?: BodyOptions): Body {
  const [given, options] = first && !("_zod" in first) ? [undefined, first] : [first, second];
  const schema = checkSchema(given ?? anyString, "text()");
  const mediaType = options?.mediaType ?? "text/plain";
  const contentType = inUtf8(mediaType);
  return defineBody({
    mediaType,
    shape: "value",
    schema,
    medium: "text",
    "~wire": {
      fault: ({ output, schemaFaultOf }) =>
        isScalar(schema)
          ? schemaFaultOf(schema, { medium: "text", output })
          : misuse("is a list or an object. Use json() or body()."),
      reader(codecs) {
        const decode = codecs.decoder(schema, "text");
        // No text and no type is no value, which differs from "".
        return (message) =>
          readText(message, (given) => decode(given || message.header("content-type") ? given : undefined));
      },
      writer(codecs) {
        const encode = codecs.encoder(schema, "text");
        return (value, message) =>
          after(encode(value), (wire) =>
            setBody(
              message,
              wire === undefined ? undefined : keepingMark(String(wire as string)),
              contentType,
            ),
          );
      },
    },
  });
}

/** A reader drops one byte-order mark, so text that starts with that character needs another. */
export const keepingMark = (text: string) => (text.startsWith("\ufeff") ? `\ufeff${text}` : text);

export function readText(message: Incoming, use: (text: string, bytes: Uint8Array) => unknown): unknown {
  const charset = charsetOf(message.header("content-type"));
  return after(message.content.bytes(), (bytes) => use(decodeText(bytes, charset), bytes));
}
