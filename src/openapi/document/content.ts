import { fieldsOf, itemsOf, type Schema, variantsOf } from "../../codec/schema.js";
import { fieldKinds } from "../../endpoint/bodies/form-fields.js";
import type { Body, Format } from "../../endpoint/bodies/format.js";
import { BINARY, type JsonSchema } from "../schema/json-schema.js";
import { checksOf } from "../schema/scalars.js";
import { type Scope, unlessEmpty } from "./scope.js";

export interface Media {
  readonly schema: JsonSchema;
  readonly encoding?: object | undefined;
  readonly "x-item-schema"?: JsonSchema;
}

export type Content = Readonly<Record<string, Media>>;

export function contentOf({ formats }: Body, scope: Scope, example?: object): Content {
  return Object.fromEntries(
    formats.map((format) => [format.mediaType, { ...mediaOf(format, scope), example }]),
  );
}

function mediaOf({ shape, schema, medium = "json" }: Format, scope: Scope): Media {
  if (!schema) return { schema: BINARY };
  if (shape !== "value")
    return { schema: { type: "string" }, "x-item-schema": scope.schemaOf(schema, medium, "item") };
  return {
    schema: scope.schemaOf(schema, medium),
    encoding: medium === "form" ? encodingOf(schema) : undefined,
  };
}

/** The fields of a form that aren't plain text. */
function encodingOf(form: Schema): object | undefined {
  const kindOf = fieldKinds(form);
  const encodings = fieldsOf(form).flatMap(([name, field]) => {
    const types = kindOf(name) === "json" ? ["application/json"] : fileTypesOf(field);
    return types.length > 0 ? [[name, { contentType: types.join(", ") }] as const] : [];
  });
  return unlessEmpty(Object.fromEntries(encodings));
}

const fileTypesOf = (field: Schema): string[] =>
  itemsOf(field)
    .flatMap((item) => variantsOf(item))
    .flatMap(({ schema }) => checksOf(schema))
    .flatMap((check) => (check.check === "mime_type" ? check.mime : []));

/** The header in which a `file()` body has its name. */
export function fileNameHeader(body: Body | undefined): object | undefined {
  return body?.formats.some(({ shape }) => shape === "file")
    ? { description: "The name of the file, by RFC 6266.", schema: { type: "string" } }
    : undefined;
}
