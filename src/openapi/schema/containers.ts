import type * as zod from "zod/v4/core";
import { refusesUnknownKeys } from "../../codec/containers.js";
import {
  defOf,
  fieldsOf,
  isNested,
  otherFieldsOf,
  type Schema,
  takesUndefined,
  variantsOf,
} from "../../codec/schema.js";
import type { JsonSchema, Use } from "./json-schema.js";
import { checksOf, stringSchema } from "./scalars.js";
import { isRequired } from "./values.js";

/** Converts a child. `word` is added to the name that it gets if it has to become a component. */
export type ConvertChild = (child: Schema, use: Use, word?: string) => JsonSchema;

export function arraySchema(
  schema: Schema,
  def: zod.$ZodArrayDef,
  use: Use,
  convert: ConvertChild,
): JsonSchema {
  return {
    type: "array",
    items: convert(def.element, memberUse(def.element, use)),
    ...lengthOf(schema, 0, Infinity),
  };
}

export function tupleSchema(
  schema: Schema,
  def: zod.$ZodTupleDef,
  use: Use,
  convert: ConvertChild,
): JsonSchema {
  const item = (child: Schema) => convert(child, memberUse(child, use));
  const needed = def.items.findLastIndex((child) => isRequired(child, { ...use, medium: "json" })) + 1;
  return {
    type: "array",
    prefixItems: def.items.length > 0 ? def.items.map(item) : undefined,
    items: def.rest ? item(def.rest) : undefined,
    ...lengthOf(schema, needed, def.rest ? Infinity : def.items.length),
  };
}

function lengthOf(schema: Schema, least: number, most: number): JsonSchema {
  let [min, max] = [least, most];
  for (const check of checksOf(schema)) {
    if (check.check === "min_length") min = Math.max(min, check.minimum);
    if (check.check === "max_length") max = Math.min(max, check.maximum);
    if (check.check === "length_equals")
      [min, max] = [Math.max(min, check.length), Math.min(max, check.length)];
  }
  return { minItems: min > 0 ? min : undefined, maxItems: max < Infinity ? max : undefined };
}

export function objectSchema(def: zod.$ZodObjectDef, use: Use, convert: ConvertChild): JsonSchema {
  const fields = Object.entries(def.shape);
  const others = otherFieldsOf(def);
  return {
    ...withFields(fields, fields, use, convert),
    additionalProperties: others ? convert(others, memberUse(others, use)) : def.catchall && closed(use),
  };
}

export function recordSchema(def: zod.$ZodRecordDef, use: Use, convert: ConvertChild): JsonSchema {
  const { keyType, valueType } = def;
  const loose = def.mode === "loose" || use.open;
  const keys = keyType._zod.values;
  if (keys) {
    const fields = [...keys].map((key): [string, Schema] => [String(key), valueType]);
    const needed = ("partial" in def && def.partial) || takesUndefined(valueType) ? [] : fields;
    return {
      ...withFields(fields, needed, use, convert),
      additionalProperties: loose ? undefined : closed(use),
    };
  }
  const value = convert(valueType, memberUse(valueType, use));
  const names = namesSchema(keyType);
  if (!loose || !names) return { type: "object", propertyNames: names, additionalProperties: value };
  // A loose record checks only the values of the keys that fit.
  const { pattern, ...others } = names;
  const exact = typeof pattern === "string" && Object.values(others).every((each) => each === undefined);
  return { type: "object", patternProperties: exact ? { [pattern]: value } : undefined };
}

/** What a record's keys must be, if not just any string. */
function namesSchema(keyType: Schema): JsonSchema | undefined {
  const [only, another] = variantsOf(keyType);
  if (!only || another) return undefined;
  if (only.def.type === "number") return { pattern: "^-?[0-9]+(\\.[0-9]+)?$" };
  if (only.def.type !== "string" && only.def.type !== "template_literal") return undefined;
  const { type: _, ...keywords } = stringSchema(only.schema);
  return Object.values(keywords).some((keyword) => keyword !== undefined) ? keywords : undefined;
}

/** zod refuses a key only if both sides do, where `allOf` would if either did. */
export function intersectionSchema(
  { left, right }: zod.$ZodIntersectionDef,
  use: Use,
  convert: ConvertChild,
): JsonSchema {
  const sides = [left, right];
  const limitsKeys = (side: Schema) =>
    variantsOf(side).some(({ def }) => def.type === "record" || refusesUnknownKeys(def));
  const strict = sides.map(defOf).every((def) => def.type === "object" && refusesUnknownKeys(def));
  const keys = new Set(sides.flatMap(fieldsOf).map(([key]) => key));
  return {
    allOf: sides.map((side) => convert(side, limitsKeys(side) ? { ...use, open: true } : use)),
    propertyNames: strict && closed(use) === false && keys.size > 0 ? { enum: [...keys] } : undefined,
  };
}

type Fields = readonly (readonly [string, Schema])[];

function withFields(fields: Fields, candidates: Fields, use: Use, convert: ConvertChild): JsonSchema {
  const required = candidates
    .filter(([, field]) => isRequired(field, use, use.medium === "form" && isNested(field)))
    .map(([key]) => key);
  return {
    type: "object",
    properties: Object.fromEntries(
      fields.map(([key, field]) => [key, convert(field, memberUse(field, use), key)]),
    ),
    required: required.length > 0 ? required : undefined,
  };
}

/** A response is never closed: the server may add fields, and clients must let it. */
const closed = ({ direction, open }: Use) => (direction === "request" && !open ? false : undefined);

function memberUse(member: Schema, { direction, medium }: Use): Use {
  if (medium !== "form") return { direction, medium };
  return { direction, medium: isNested(member) ? "json" : "text" };
}
