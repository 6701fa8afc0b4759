import { type Awaitable, after } from "./awaitable.js";
import { compileDecoder, type Decode } from "./decoder.js";
import { compileEncoder, type Encode } from "./encoder.js";
import { writeJson } from "./json-text.js";
import type { Medium, Schema } from "./schema.js";

/** From a sender's value to JSON text, or to undefined if there is nothing to send. */
export type Serialize = (value: unknown) => Awaitable<string | undefined>;

/** What an interpreter hands to parts, so that they convert values as its side of the wire should. */
export interface Codecs {
  decoder(schema: Schema, medium: Medium): Decode;
  encoder(schema: Schema, medium: Medium): Encode;
  serializer(schema: Schema): Serialize;
}

/** Remembers what was compiled for each schema and medium. */
export function oncePerSchema<T>(
  compile: (schema: Schema, medium: Medium) => T,
): (schema: Schema, medium?: Medium) => T {
  const compiled = new WeakMap<Schema, Partial<Record<Medium, T>>>();
  return (schema, medium = "json") => {
    const media = compiled.get(schema) ?? {};
    compiled.set(schema, media);
    return (media[medium] ??= compile(schema, medium));
  };
}

/** The server fills in defaults. The client tolerates fields that a newer server has added. */
export type Side = "server" | "client";

export function plainCodecs(side: Side): Codecs {
  const encoder = oncePerSchema((schema, medium) => compileEncoder(schema, medium, side === "server"));
  return {
    decoder: oncePerSchema((schema, medium) => compileDecoder(schema, medium, side === "client")),
    encoder,
    serializer: (schema) => {
      const encode = encoder(schema);
      return (value) => after(encode(value), (wire) => writeJson(wire, schema));
    },
  };
}
