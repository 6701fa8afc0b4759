import type * as zod from "zod/v4/core";
import { childrenOf, defOf, fieldsOf, isInt64, type Schema, wireChildrenOf } from "../../codec/schema.js";
import { pascalCase } from "../names.js";
import {
  arraySchema,
  type ConvertChild,
  intersectionSchema,
  objectSchema,
  recordSchema,
  tupleSchema,
} from "./containers.js";
import { anyOf, type JsonSchema, NEVER, orNull, type Reference, type Use } from "./json-schema.js";
import { annotationsOf } from "./metadata.js";
import {
  bigIntSchema,
  checksOf,
  dateSchema,
  fileSchema,
  int64Schema,
  numberSchema,
  stringSchema,
  valuesSchema,
} from "./scalars.js";
import { defaultOf, isRequired } from "./values.js";

// zod's own `toJSONSchema` describes what `parse` takes, which is not what travels. It serves for scalars only.

/** Converts children. `hint` names one that has to become a component and has no id. */
export interface Converter {
  /** Whether to write `discriminator`, which OpenAPI has and JSON Schema doesn't. */
  readonly discriminators: boolean;
  schemaOf(schema: Schema, use: Use, hint: string): JsonSchema;
  componentOf(schema: Schema, use: Use, hint: string): Reference;
}

/** The JSON Schema of what travels for a zod schema. */
export function convert(schema: Schema, use: Use, hint: string, converter: Converter): JsonSchema {
  const structure = structureOf(schema, use, hint, converter);
  return structure === NEVER ? NEVER : { ...structure, ...annotationsOf(schema) };
}

function structureOf(schema: Schema, use: Use, hint: string, converter: Converter): JsonSchema {
  const def = defOf(schema);
  const child: ConvertChild = (inner, innerUse, word = "") =>
    converter.schemaOf(inner, innerUse, hint + pascalCase(word));
  switch (def.type) {
    case "string":
    case "template_literal":
      return stringSchema(schema);
    case "number":
      return numberSchema(schema);
    case "boolean":
      return { type: "boolean" };
    case "bigint":
      return isInt64(def) ? int64Schema(schema) : bigIntSchema(schema);
    case "date":
      return dateSchema(schema);
    case "file":
      return fileSchema(schema);
    case "enum":
    case "literal":
    case "null":
      return valuesSchema(schema, use.medium);
    case "never":
    case "undefined":
    case "void":
      return NEVER;
    case "array":
      return arraySchema(schema, def, use, child);
    case "tuple":
      return tupleSchema(schema, def, use, child);
    case "object":
      return objectSchema(def, use, child);
    case "record":
      return recordSchema(def, use, child);
    case "union":
      // Never a bare `oneOf`: options that zod tells apart by a refinement would overlap here.
      return (
        discriminated(def, use, hint, converter) ?? anyOf(def.options.map((option) => child(option, use)))
      );
    case "intersection":
      return intersectionSchema(def, use, child);
    case "nullable":
      return use.medium === "json" ? orNull(child(def.innerType, use)) : child(def.innerType, use);
    case "default":
    case "prefault": {
      const value = defaultOf(schema);
      return {
        ...child(def.innerType, use),
        default: value === null && use.medium !== "json" ? undefined : value,
      };
    }
    default: {
      const [inner] = wireChildrenOf(schema);
      return inner && !isAnyJson(schema) ? child(inner, use) : {};
    }
  }
}

/** `z.json()`. Spelled out it says nothing more, and generators make a type of it that doesn't compile. */
function isAnyJson(schema: Schema): boolean {
  const def = defOf(schema);
  if (def.type !== "lazy") return false;
  const outline = (inner: Schema): string => {
    const innerDef = defOf(inner);
    if (innerDef.type === "lazy") return innerDef.getter === def.getter ? "json" : "?";
    const children = ["union", "array", "record"].includes(innerDef.type) ? childrenOf(inner) : [];
    return checksOf(inner).length > 0 ? "?" : [innerDef.type, ...children.map(outline)].join(" ");
  };
  return (
    childrenOf(schema).map(outline)[0] === "union string number boolean null array json record string json"
  );
}

/** A `discriminator` needs each option to be a component, with a string that is always there to tell it by. */
function discriminated(
  def: zod.$ZodUnionDef,
  use: Use,
  hint: string,
  converter: Converter,
): JsonSchema | undefined {
  if (!converter.discriminators || !("discriminator" in def) || def.options.length === 0) return undefined;
  const propertyName = String(def.discriminator);
  const tagsOf = (option: Schema) =>
    [...(option._zod.propValues?.[propertyName] ?? [])].filter((tag) => tag !== undefined);
  const tags = def.options.flatMap(tagsOf);
  const present = def.options
    .flatMap(fieldsOf)
    .every(([key, field]) => key !== propertyName || isRequired(field, use));
  if (!present || tags.some((tag) => typeof tag !== "string") || new Set(tags).size < tags.length)
    return undefined;
  const options = def.options.map((option) => {
    const own = tagsOf(option).map(String);
    return { own, $ref: converter.componentOf(option, use, hint + pascalCase(own[0] ?? "")) };
  });
  const mapping = Object.fromEntries(options.flatMap(({ own, $ref }) => own.map((tag) => [tag, $ref])));
  return { oneOf: options.map(({ $ref }) => ({ $ref })), discriminator: { propertyName, mapping } };
}
