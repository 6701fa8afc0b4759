import { parseJson } from "../../codec/json-text.js";
import { Mismatch } from "../../codec/mismatch.js";
import { isOmissible, type Schema } from "../../codec/schema.js";
import { schemaFaultOf } from "../../codec/soundness.js";
import { checkSchema } from "../parts/part.js";
import { defineBody, type SchemaBody, setBody } from "./format.js";
import { isJson } from "./media-type.js";
import { type BodyOptions, readText } from "./text.js";

/** A JSON body. Dates travel as RFC 3339 strings and bigints as decimal strings. */
export function json<T extends Schema>(schema: T, options?: BodyOptions): SchemaBody<T> {
  checkSchema(schema, "json()");
  const mediaType = options?.mediaType ?? "application/json";
  return defineBody({
    mediaType,
    shape: "value",
    schema,
    medium: "json",
    "~alsoReads": isJson,
    "~wire": {
      fault: ({ output }) => schemaFaultOf(schema, { medium: "json", output }),
      reader(codecs) {
        const decode = codecs.decoder(schema, "json");
        return (message) =>
          readText(message, (text) => {
            if (text !== "") return decode(parseJson(text, message.limits.depth));
            if (isOmissible(schema)) return decode(undefined);
            throw new Mismatch("Expected a JSON body");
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
