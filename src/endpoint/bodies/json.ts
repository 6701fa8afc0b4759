import { after } from "../../codec/awaitable.js";
import { parseJson } from "../../codec/json-text.js";
import { Mismatch } from "../../codec/mismatch.js";
import { isOmissible, type Schema } from "../../codec/schema.js";
import type { Sent } from "../../codec/types.js";
import { checkSchema, misuse } from "../parts/part.js";
import { type Body, defineBody, type SchemaBody, setBody } from "./format.js";
import { isJson } from "./media-type.js";
import { type BodyOptions, readText } from "./text.js";

/** A JSON body, with the bytes that it was read from. */
export interface RawJson<T> {
  value: T;
  /** As they were sent, once any Content-Encoding is undone. */
  bytes: Uint8Array;
}

/** A JSON body whose logic gets the bytes beside the value, to check a webhook's signature. */
export function json<T extends Schema>(
  schema: T,
  options: BodyOptions & { readonly raw: true },
): Body<Sent<T>, RawJson<T["_zod"]["output"]>>;
// The usual form comes last, since `ReturnType` and `Parameters` see only the last overload.
/**
 * A JSON body. Dates travel as RFC 3339 strings and bigints as decimal strings. With `raw: true` the
 * logic gets the bytes beside the value, to check a webhook's signature.
 *
 * @example
 * ```ts
 * import { endpoint, json } from "tapir-ts";
 * import * as z from "zod";
 *
 * const Book = z.object({ title: z.string(), published: z.date() });
 *
 * endpoint.post("/books").in({ book: json(Book) }).out(201, json(Book));
 * ```
 */
export function json<T extends Schema>(
  schema: T,
  options?: BodyOptions & { readonly raw?: false },
): SchemaBody<T>;
export function json(schema: Schema, options?: BodyOptions & { readonly raw?: boolean }): Body {
  checkSchema(schema, "json()");
  const raw = options?.raw === true;
  const mediaType = options?.mediaType ?? "application/json";
  return defineBody({
    mediaType,
    shape: "value",
    schema,
    medium: "json",
    "~alsoReads": isJson,
    "~exact": raw,
    ...(raw && { "~absent": (value: unknown) => ({ value, bytes: new Uint8Array() }) }),
    "~wire": {
      fault: ({ output, schemaFaultOf }) =>
        raw && output
          ? misuse("has raw: true, which only an input can have.")
          : schemaFaultOf(schema, { medium: "json", output }),
      reader(codecs) {
        const decode = codecs.decoder(schema, "json");
        return (message) =>
          readText(message, (text, bytes) => {
            if (text === "" && !isOmissible(schema)) throw new Mismatch("Expected a JSON body");
            const decoded = decode(text === "" ? undefined : parseJson(text, message.limits.depth, schema));
            // A copy, because a Buffer may be a view of memory that holds other requests' bytes too.
            return raw ? after(decoded, (value) => ({ value, bytes: new Uint8Array(bytes) })) : decoded;
          });
      },
      writer(codecs) {
        const serialize = codecs.serializer(schema);
        return (value, message) => {
          const text = serialize(value);
          if (!(text instanceof Promise)) return setBody(message, text, mediaType);
          return text.then((ready) => setBody(message, ready, mediaType));
        };
      },
    },
  });
}
