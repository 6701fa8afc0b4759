import { anyOf, type JsonSchema } from "./json-schema.js";

/** In 3.0.3, `nullable` counts only beside a `type`, so null alone is some type with no other value. */
const NULL: JsonSchema = { type: "object", nullable: true, enum: [null] };

/** A schema in the dialect of OpenAPI 3.0. What that can't say is left out, so the result is never stricter. */
export function downgrade(schema: JsonSchema): JsonSchema {
  const {
    $ref,
    const: only,
    examples,
    prefixItems,
    contentEncoding,
    contentMediaType: _mediaType,
    propertyNames: _names,
    patternProperties: _patterns,
    ...kept
  } = schema;
  if ($ref) {
    const alone = Object.entries(schema).every(
      ([keyword, value]) => keyword === "$ref" || value === undefined,
    );
    // 3.0 ignores whatever stands beside a `$ref`.
    return alone ? schema : { allOf: [{ $ref }], ...defined(downgrade({ ...kept, examples })) };
  }
  const { properties, additionalProperties: others } = schema;
  const items = [...(prefixItems ?? []), ...(schema.items ? [schema.items] : [])].map(downgrade);
  return {
    ...kept,
    enum: only === undefined ? schema.enum : [only],
    ...typeOf(schema),
    ...boundOf(schema, "minimum", "exclusiveMinimum"),
    ...boundOf(schema, "maximum", "exclusiveMaximum"),
    ...(contentEncoding === "base64" && { format: "byte" }),
    properties:
      properties &&
      Object.fromEntries(Object.entries(properties).map(([key, field]) => [key, downgrade(field)])),
    additionalProperties: typeof others === "object" ? downgrade(others) : others,
    items: items.length > 0 ? anyOf(items) : [schema.type].flat().includes("array") ? {} : undefined,
    allOf: schema.allOf?.map(downgrade),
    anyOf: schema.anyOf?.map(downgrade),
    oneOf: schema.oneOf?.map(downgrade),
    example: examples?.[0],
  };
}

const defined = (schema: JsonSchema): JsonSchema =>
  Object.fromEntries(Object.entries(schema).filter(([, value]) => value !== undefined));

function typeOf({ type }: JsonSchema): JsonSchema {
  if (type === "null") return NULL;
  if (typeof type !== "object") return {};
  const [first, second] = type.filter((each) => each !== "null");
  // Only an enum has several types, and its values say all.
  return second ? { type: undefined } : { type: first, nullable: true };
}

function boundOf(schema: JsonSchema, inclusive: string, exclusive: string): JsonSchema {
  return schema[exclusive] === undefined ? {} : { [inclusive]: schema[exclusive], [exclusive]: true };
}
