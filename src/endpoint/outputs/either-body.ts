import * as zod from "zod/v4/core";
import type { Codecs } from "../../codec/codecs.js";
import { dropsFields } from "../../codec/fuller.js";
import { Mismatch } from "../../codec/mismatch.js";
import type { Schema } from "../../codec/schema.js";
import { type Body, type Format, joinFormats } from "../bodies/format.js";
import { json } from "../bodies/json.js";
import { essenceOf, isJson } from "../bodies/media-type.js";
import { text } from "../bodies/text.js";
import type { Write } from "../parts/part.js";

type ValueFormat = Format & { readonly schema: Schema };

/** A schema for the values of all the schemas. `verify` refuses it if one would be read as another. */
export function eitherSchema(schemas: Schema[], omissible: boolean): Schema {
  const options = [...new Set(schemas)];
  const either = (options.length === 1 && options[0]) || new zod.$ZodUnion({ type: "union", options });
  return omissible ? new zod.$ZodOptional({ type: "optional", innerType: either }) : either;
}

/** A body that holds the value of any of the bodies, or the reason why there can be none. */
export function eitherBody(bodies: readonly Body[], omissible: boolean): Body | string {
  const given = bodies.flatMap((body) => body.formats);
  if (given.length > bodies.length || !given.every(isJsonOrText))
    return "whose bodies aren't all json() or text(). Declare the status once";
  const merged = [...new Set(given.map(({ mediaType }) => essenceOf(mediaType)))].map((essence) => {
    const group = given.filter(({ mediaType }) => essenceOf(mediaType) === essence);
    const [{ mediaType, medium }] = group as [ValueFormat];
    const schemas = group.map(({ schema }) => schema);
    const schema = eitherSchema(schemas, omissible);
    return medium === "json" ? json(schema, { mediaType }) : text(schema, { mediaType });
  });
  if (merged.length === 1) return merged[0] as Body;
  const formats = merged.flatMap((body) => body.formats).filter(isJsonOrText);
  return joinFormats(formats, (codecs, name) => writerByValue(formats, codecs, name));
}

/** `body()` has functions of the user's, which know of one schema only. */
const isJsonOrText = (format: Format): format is ValueFormat =>
  format.shape === "value" &&
  !format["~exact"] &&
  (format.medium === "text" || format["~alsoReads"] === isJson);

/** Takes the first format that keeps all of the value, or else the first that it fits. Accept has no say. */
function writerByValue(formats: readonly ValueFormat[], codecs: Codecs, name: string): Write {
  const options = formats.map(({ schema, medium = "json", "~wire": wire }) => ({
    encode: codecs.encoder(schema, medium),
    write: wire.writer(codecs, name),
  }));
  return async (value, message) => {
    let [fitting, misfit]: [Write?, Mismatch?] = [];
    for (const { encode, write } of options) {
      try {
        if (!dropsFields(value, await encode(value))) return await write(value, message);
        fitting ??= write;
      } catch (error) {
        if (!(error instanceof Mismatch)) throw error;
        misfit = error;
      }
    }
    if (!fitting) throw misfit;
    return fitting(value, message);
  };
}
