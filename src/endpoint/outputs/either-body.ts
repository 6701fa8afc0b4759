import * as zod from "zod/v4/core";
import { Mismatch } from "../../codec/mismatch.js";
import type { Schema } from "../../codec/schema.js";
import { type Body, type Format, joinFormats } from "../bodies/format.js";
import { json } from "../bodies/json.js";
import { essenceOf, isJson } from "../bodies/media-type.js";
import { text } from "../bodies/text.js";
import type { Write } from "../parts/part.js";
import type { Outgoing } from "../wire/message.js";
import { inPrecedence } from "./precedence.js";

type ValueFormat = Format & { readonly schema: Schema };

export const ALIKE =
  "that can't be told apart. Give each a field with a literal of its own, such as code: z.literal(…)";

/** A schema for the values of all the schemas, or undefined if one would be taken for another. */
export function eitherSchema(schemas: Schema[], omissible: boolean): Schema | undefined {
  const items = [...new Set(schemas)].map((schema) => ({ schema }));
  const options = inPrecedence(items)?.map(({ schema }) => schema);
  if (!options) return undefined;
  const either = (options.length === 1 && options[0]) || new zod.$ZodUnion({ type: "union", options });
  return omissible ? new zod.$ZodOptional({ type: "optional", innerType: either }) : either;
}

/** A body that holds the value of any of the bodies, or the reason why there can be none. */
export function eitherBody(bodies: readonly Body[], omissible: boolean): Body | string {
  const formats = bodies.flatMap((body) => body.formats);
  if (formats.length > bodies.length || !formats.every(isJsonOrText))
    return "whose bodies aren't all json() or text(). Declare the status once";
  // Across media types too, the value alone picks its format.
  const ordered = inPrecedence(formats);
  if (!ordered) return ALIKE;
  const merged: Body[] = [];
  for (const essence of new Set(ordered.map(({ mediaType }) => essenceOf(mediaType)))) {
    const group = ordered.filter(({ mediaType }) => essenceOf(mediaType) === essence);
    const [{ mediaType, medium = "json" }] = group as [ValueFormat];
    const schemas = group.map(({ schema }) => schema);
    const schema = eitherSchema(schemas, omissible);
    if (!schema) return ALIKE;
    merged.push(medium === "json" ? json(schema, { mediaType }) : text(schema, { mediaType }));
  }
  const [only] = merged;
  return only && merged.length === 1 ? only : chosenByValue(merged, ordered);
}

/** `body()` has functions of the user's, which know of one schema only. */
const isJsonOrText = (format: Format): format is ValueFormat =>
  format.shape === "value" &&
  !format["~exact"] &&
  (format.medium === "text" || format["~alsoReads"] === isJson);

/** Content-Type tells the reader which it is. The writer takes the first format that the value fits. */
function chosenByValue(bodies: readonly Body[], ordered: readonly Format[]): Body {
  const formats = bodies.flatMap((body) => body.formats);
  const required = bodies.some((body) => body.required);
  return joinFormats(formats, (codecs, name) => {
    const writers = ordered.map((format) => format["~wire"].writer(codecs, name));
    return (value, message) =>
      value === undefined && !required ? undefined : writeFirst(writers, value, message);
  });
}

async function writeFirst(writers: readonly Write[], value: unknown, message: Outgoing): Promise<void> {
  for (const write of writers) {
    try {
      return await write(value, message);
    } catch (error) {
      if (write === writers.at(-1) || !(error instanceof Mismatch)) throw error;
    }
  }
}
