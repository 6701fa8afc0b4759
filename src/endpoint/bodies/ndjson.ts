import { parseJson } from "../../codec/json-text.js";
import type { Schema } from "../../codec/schema.js";
import type { Sent } from "../../codec/types.js";
import { checkSchema } from "../parts/part.js";
import { decodeChunks } from "./charset.js";
import { type Body, defineBody, setBody } from "./format.js";
import { forbidTransforms, itemSerializer, itemTooLarge } from "./json-item.js";
import { atIndex, checkSource, mapItems, readLazily } from "./lazy.js";
import { charsetOf } from "./media-type.js";
import type { BodyOptions } from "./text.js";

/**
 * A stream of JSON values, one on each line. Each is checked as it passes.
 *
 * @example
 * ```ts
 * import { endpoint, ndjson } from "tapir-ts";
 * import * as z from "zod";
 *
 * endpoint.get("/orders").out(ndjson(z.object({ id: z.int(), placed: z.date() })));
 * ```
 */
export function ndjson<T extends Schema>(
  schema: T,
  options?: BodyOptions,
): Body<AsyncIterable<Sent<T>> | Iterable<Sent<T>>, AsyncIterable<T["_zod"]["output"]>> {
  checkSchema(schema, "ndjson()");
  const mediaType = options?.mediaType ?? "application/x-ndjson";
  return defineBody({
    mediaType,
    shape: "items",
    schema,
    medium: "json",
    "~alsoReads": (type) => /^application\/(x-)?(ndjson|jsonl)$/.test(type),
    "~wire": {
      fault: ({ output, schemaFaultOf }) => schemaFaultOf(schema, { medium: "json", output }),
      reader(codecs) {
        const decode = codecs.decoder(schema, "json");
        return (message) => {
          const { content, limits } = message;
          const charset = charsetOf(message.header("content-type"));
          async function* items(chunks: AsyncIterable<Uint8Array>) {
            let index = 0;
            for await (const line of linesOf(decodeChunks(chunks, charset), limits.itemBytes)) {
              // This also drops the byte-order marks of files that were joined.
              const text = line.trim();
              if (text) yield atIndex(index++, () => decode(parseJson(text, limits.depth, schema)));
            }
          }
          return readLazily(content, items);
        };
      },
      writer(codecs) {
        const serialize = itemSerializer(codecs, schema);
        const line = async (item: unknown, index: number) =>
          `${await atIndex(index, () => serialize(item))}\n`;
        return (value, message) => {
          setBody(message, mapItems(checkSource(value), line), mediaType);
          forbidTransforms(message);
        };
      },
    },
  });
}

const BLANK_LINES = /\s*\n/y;

/** The limit counts a line's bytes in UTF-8, without its line break. */
async function* linesOf(texts: AsyncIterable<string>, limit: number): AsyncGenerator<string> {
  const checked = (line: string) => {
    if (line.length * 3 > limit && new TextEncoder().encode(line.replace(/\r$/, "")).length > limit)
      throw itemTooLarge(limit);
    return line;
  };
  let partial = "";
  for await (const text of texts) {
    let start = 0;
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", start)) {
      yield checked(partial + text.slice(start, end));
      partial = "";
      // All at once, since each line that is given costs a promise.
      BLANK_LINES.lastIndex = start = end + 1;
      if (BLANK_LINES.test(text)) start = BLANK_LINES.lastIndex;
    }
    partial += text.slice(start);
    if (partial.length > limit + 1) throw itemTooLarge(limit);
  }
  yield checked(partial);
}
