import { aritiesOf, fieldsOf, itemsOf, type Schema, variantsOf } from "../../codec/schema.js";
import { fieldKinds } from "../../endpoint/bodies/form-fields.js";
import type { Body, Format } from "../../endpoint/bodies/format.js";
import { doneOf } from "../../endpoint/bodies/sse.js";
import { BINARY, type JsonSchema } from "../schema/json-schema.js";
import { checksOf } from "../schema/scalars.js";
import { type Scope, unlessEmpty } from "./scope.js";

export interface Media {
  readonly schema?: JsonSchema;
  readonly encoding?: object | undefined;
  readonly itemSchema?: JsonSchema;
  readonly "x-item-schema"?: JsonSchema;
  /** The plain text of an event stream's last event. */
  readonly "x-done"?: string | undefined;
}

export type Content = Readonly<Record<string, Media>>;

export function contentOf({ formats }: Body, scope: Scope, examplesOf?: (format: Format) => object): Content {
  return Object.fromEntries(
    formats.map((format) => [format.mediaType, { ...mediaOf(format, scope), ...examplesOf?.(format) }]),
  );
}

function mediaOf(format: Format, scope: Scope): Media {
  const { shape, schema, medium = "json", style } = format;
  if (!schema) return { schema: BINARY };
  if (shape !== "value") return streamOf(format, scope.schemaOf(schema, medium, "item"), scope);
  return {
    schema: scope.schemaOf(schema, medium),
    encoding: medium === "form" || style ? encodingOf(schema, style) : undefined,
  };
}

/** Before 3.2, OpenAPI has no word for the items of a stream. */
function streamOf(format: Format, item: JsonSchema, { version }: Scope): Media {
  const done = doneOf(format);
  if (version !== "3.2") return { schema: { type: "string" }, "x-item-schema": item, "x-done": done };
  return { itemSchema: format.shape === "events" ? eventOf(item, done) : item };
}

/** In 3.2 an item is the whole event, whose data is text. */
function eventOf(data: JsonSchema, done: string | undefined): JsonSchema {
  const json = { type: "string", contentMediaType: "application/json", contentSchema: data };
  return {
    type: "object",
    properties: {
      data: done === undefined ? json : { anyOf: [json, { type: "string", const: done }] },
      event: { type: "string" },
      id: { type: "string" },
      retry: { type: "integer", minimum: 0 },
    },
    required: ["data"],
  };
}

/** The fields of a form that aren't plain text. */
function encodingOf(form: Schema, style: Format["style"]): object | undefined {
  const kindOf = fieldKinds(form);
  const encodings = fieldsOf(form).flatMap(([name, field]): [string, object][] => {
    const files = fileTypesOf(field);
    if (files.length > 0) return [[name, { contentType: files.join(", ") }]];
    if (!style) return kindOf(name) === "json" ? [[name, { contentType: "application/json" }]] : [];
    return aritiesOf(field).some((arity) => arity !== "scalar") ? [[name, { style, explode: true }]] : [];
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
