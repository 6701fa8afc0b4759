import { util } from "zod/v4/core";
import { arityOf, defOf, isOmissible, itemsOf, type Schema, variantsOf, wireChildrenOf } from "./schema.js";

// Text has no spelling for null, an empty list or an empty object. A field that is left out stands
// for one of them, and the schema says which.

/** Whether the empty string is a value of this field, or of its items, and not a blank to ignore. */
export function takesBlank(field: Schema): boolean {
  return itemsOf(field).some((item) =>
    variantsOf(item).some(
      ({ schema, def }) =>
        ["string", "template_literal", "unknown", "any"].includes(def.type) || schema._zod.values?.has(""),
    ),
  );
}

/** What the schema is given when the field is left out. `json` is for a field that holds JSON. */
export function absenceOf(field: Schema, json: boolean): unknown {
  if (isOmissible(field)) return undefined;
  const arity = arityOf(field);
  if (arity === "list") return [];
  if (
    wrappersOf(field).some((schema) => defOf(schema).type === "nullable" || schema._zod.values?.has(null))
  ) {
    return null;
  }
  return arity === "object" && !json ? {} : undefined;
}

/** What the receiver makes of a field that is left out. */
export function meaningOfAbsence(field: Schema, json: boolean): unknown {
  const defaulted = wrappersOf(field)
    .map(defOf)
    .find((def) => def.type === "default" || def.type === "prefault");
  return defaulted ? defaulted.defaultValue : absenceOf(field, json);
}

/** Which of the values with no spelling this one is, if any. An empty object has one in JSON. */
export function emptinessOf(value: unknown, json: boolean): string | undefined {
  if (value === null) return "null";
  if (Array.isArray(value)) return value.length === 0 ? "an empty list" : undefined;
  const empty =
    !json && util.isPlainObject(value) && Object.values(value).every((field) => field === undefined);
  return empty ? "an empty object" : undefined;
}

/** The schema and what it wraps, from the outside in, down to its variants. */
function wrappersOf(field: Schema): Schema[] {
  const variants = variantsOf(field).map(({ schema }) => schema);
  const found = new Set([field]);
  for (const schema of found) {
    if (!variants.includes(schema)) for (const child of wireChildrenOf(schema)) found.add(child);
  }
  return [...found];
}
