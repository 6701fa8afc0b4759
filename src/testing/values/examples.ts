import { globalRegistry } from "zod/v4/core";
import type { Schema } from "../../codec/schema.js";
import { TapirError } from "../../endpoint/error.js";
import { atOnce, codecs, mayFit } from "./fit.js";

function writtenIn(schema: Schema): unknown[] {
  const { examples = [], ...meta } = globalRegistry.get(schema) ?? {};
  return [...("example" in meta ? [meta.example] : []), ...(Array.isArray(examples) ? examples : [examples])];
}

/** The examples in a schema's `.meta()` that fit it. One may be written as a value, or as it travels. */
export function examplesOf(schema: Schema): unknown[] {
  return writtenIn(schema).flatMap((example) =>
    mayFit(schema, example)
      ? [example]
      : atOnce(() => codecs.decoder(schema, "json")(example)).filter((value) => mayFit(schema, value)),
  );
}

/** `place` reads as "the query parameter "page" of list (GET /books)". */
export function noExample(place: string, schema?: Schema): TapirError {
  const id = schema && globalRegistry.get(schema)?.id;
  const cure =
    schema && writtenIn(schema).length > 0
      ? "None of its examples fits there. Mend them in its"
      : "Give its schema a value that fits, with";
  const message = `No value can be generated for ${id ? `the schema "${id}", in ` : ""}${place}.`;
  return new TapirError("NO_EXAMPLE", `${message} ${cure} .meta({ examples: [value] }).`);
}

export function unlessNoExample<T>(find: () => T[]): T[] {
  try {
    return find();
  } catch (error) {
    if (error instanceof TapirError && error.code === "NO_EXAMPLE") return [];
    throw error;
  }
}
