import { type Awaitable, after } from "../../codec/awaitable.js";
import type { Codecs } from "../../codec/codecs.js";
import { Mismatch } from "../../codec/mismatch.js";
import type { Schema } from "../../codec/schema.js";
import type { Outgoing } from "../wire/message.js";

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

/** A proxy that compresses would hold items back until its buffer is full. The user's own directives stay. */
export function forbidTransforms(message: Outgoing): void {
  // On a request it would be of no use, and it would cost a browser a preflight.
  if (message.status === undefined) return;
  const { headers } = message;
  const given = headers["cache-control"]?.toString();
  if (!/\bno-transform\b/i.test(given ?? ""))
    headers["cache-control"] = given ? `${given}, no-transform` : "no-transform";
}
