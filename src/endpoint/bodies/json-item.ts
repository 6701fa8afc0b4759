import { type Awaitable, after } from "../../codec/awaitable.js";
import type { Codecs } from "../../codec/codecs.js";
import { Mismatch } from "../../codec/mismatch.js";
import type { Schema } from "../../codec/schema.js";

/** Writes one item, event or message. Unlike a whole body, it can't be left out. */
export function itemSerializer(codecs: Codecs, schema: Schema): (item: unknown) => Awaitable<string> {
  const serialize = codecs.serializer(schema);
  return (item) =>
    after(serialize(item), (text) => {
      if (text === undefined) throw new Mismatch("An item can't be undefined");
      return text;
    });
}

export const itemTooLarge = (limit: number): Mismatch =>
  new Mismatch(`An item is over ${limit} bytes`, "too-large");
