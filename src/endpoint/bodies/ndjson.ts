import { parseJson } from "../../codec/json-text.js";
import type { Schema } from "../../codec/schema.js";
import { flawOf } from "../../codec/soundness.js";
import type { Sent } from "../../codec/types.js";
import { checkSchema } from "../parts/part.js";
import { decodeText } from "./charset.js";
import { type Body, defineBody, setBody } from "./format.js";
import { itemSerializer, itemTooLarge } from "./json-item.js";
import { atIndex, checkSource, mapItems, transform } from "./lazy.js";
import { charsetOf } from "./media-type.js";
import type { BodyOptions } from "./text.js";

/** A stream of JSON values, one on each line. Each is checked as it passes. */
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
      flaw: ({ output }) => flawOf(schema, { medium: "json", output }),
      reader(codecs) {
        const decode = codecs.decoder(schema, "json");
        return (message) => {
          const { content, limits } = message;
          const charset = charsetOf(message.header("content-type"));
          async function* items(chunks: AsyncIterable<Uint8Array>) {
            let index = 0;
            for await (const line of linesOf(chunks, limits.itemBytes)) {
              if (line.every((byte) => byte === 0x20 || byte === 0x0d || byte === 0x09)) continue;
              yield atIndex(index++, () => decode(parseJson(decodeText(line, charset), limits.depth)));
            }
          }
          return transform(content.chunks(), items, (mismatch) => content.blame(mismatch));
        };
      },
      writer(codecs) {
        const serialize = itemSerializer(codecs, schema);
        const line = async (item: unknown, index: number) =>
          `${await atIndex(index, () => serialize(item))}\n`;
        return (value, message) => setBody(message, mapItems(checkSource(value), line), mediaType);
      },
    },
  });
}

async function* linesOf(chunks: AsyncIterable<Uint8Array>, limit: number): AsyncGenerator<Uint8Array> {
  let pieces: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; ) {
      const end = chunk.indexOf(0x0a, start);
      const piece = chunk.subarray(start, end < 0 ? undefined : end);
      size += piece.length;
      if (size > limit) throw itemTooLarge(limit);
      pieces.push(piece);
      if (end < 0) break;
      yield concat(pieces, size);
      [pieces, size, start] = [[], 0, end + 1];
    }
  }
  yield concat(pieces, size);
}

function concat(pieces: Uint8Array[], size: number): Uint8Array {
  if (pieces.length === 1 && pieces[0]) return pieces[0];
  const whole = new Uint8Array(size);
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}
