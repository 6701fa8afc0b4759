import type * as zod from "zod/v4/core";

/** Any zod schema. */
export type Schema = zod.$ZodType;
export type Def = zod.$ZodTypes["_zod"]["def"];

/**
 * How a value is spelled. In `text` every scalar is a string. A `form` is an object of such fields,
 * where a nested field holds JSON.
 */
export type Medium = "json" | "text" | "form";

/** zod's base type hides which kind a schema is; this gives the union that a switch can narrow. */
export const defOf = (schema: Schema): Def => schema._zod.def as Def;

/** Whether the value may be left out: it is optional or has a default. */
export const isOmissible = (schema: Schema): boolean => schema._zod.optin !== undefined;

/** The keys under which a definition holds one child schema, and those under which it holds a list. */
export const CHILD_KEYS = "innerType element keyType valueType catchall rest left right in out".split(" ");
export const LIST_KEYS = ["options", "items"];

export function childrenOf(schema: Schema): Schema[] {
  const def = defOf(schema);
  if (def.type === "lazy") return [(schema as zod.$ZodLazy)._zod.innerType];
  // Read by key, so that each kind of wrapper and container needs no case of its own.
  const fields = def as unknown as Record<string, Schema | Schema[] | undefined>;
  const children = [...CHILD_KEYS, ...LIST_KEYS].flatMap((key) => fields[key] ?? []);
  return def.type === "object" ? [...Object.values(def.shape), ...children] : children;
}

/** Whether the schema, or any schema inside it, passes the test. */
export function contains(root: Schema, test: (def: Def) => unknown): boolean {
  const found = new Set([root]);
  for (const schema of found) {
    if (test(defOf(schema))) return true;
    for (const child of childrenOf(schema)) found.add(child);
  }
  return false;
}

export const isOneWay = (schema: Schema): boolean =>
  contains(schema, (def) => def.type === "transform" || def.type === "success");

/** Whether parsing this one schema calls a function of the user's, which may be asynchronous. */
export const callsUser = (def: Def): boolean =>
  def.type === "transform" ||
  def.type === "custom" ||
  (def.type === "pipe" && def.transform !== undefined) ||
  (def.checks ?? []).some(({ _zod }) => ["custom", "property", "properties"].includes(_zod.def.check));

/** The half of a pipe that says what travels: the first, unless that one takes anything. */
export function wireSide(pipe: zod.$ZodPipeDef): "in" | "out" {
  return !pipe.transform && ["transform", "unknown", "any"].includes(defOf(pipe.in).type) ? "out" : "in";
}

/** The children that describe what travels. */
export function wireChildrenOf(schema: Schema): Schema[] {
  const def = defOf(schema);
  return def.type === "pipe" ? [def[wireSide(def)]] : childrenOf(schema);
}

/** One thing that a schema may be on the wire, and the outermost pipe that leads there. */
export interface Variant {
  readonly schema: Schema;
  readonly def: Def;
  readonly pipe: Schema | undefined;
}

const CONTAINERS = ["object", "record", "array", "tuple"];

/** What a schema may be on the wire, seen through its wrappers, pipes, unions and intersections. */
export function variantsOf(schema: Schema, pipe?: Schema, seen = new Set<Schema>()): Variant[] {
  if (seen.has(schema)) return [];
  const def = defOf(schema);
  const inner = CONTAINERS.includes(def.type) ? [] : wireChildrenOf(schema);
  if (inner.length === 0) return [{ schema, def, pipe }];
  const through = pipe ?? (def.type === "pipe" ? schema : undefined);
  return inner.flatMap((child) => variantsOf(child, through, new Set(seen).add(schema)));
}

/** Whether undefined is a value of the schema in its own right, and not a field left out. */
export const takesUndefined = (root: Schema): boolean =>
  variantsOf(root).some(
    ({ schema, def }) => ["unknown", "any", "void"].includes(def.type) || schema._zod.values?.has(undefined),
  );

export type Arity = "scalar" | "list" | "object";

/** The arities of a schema's variants. */
export function aritiesOf(schema: Schema): Arity[] {
  const arities = variantsOf(schema).flatMap(({ def: { type } }): Arity[] => {
    if (type === "array" || type === "tuple") return ["list"];
    if (type === "object" || type === "record") return ["object"];
    return type === "null" || type === "undefined" ? [] : ["scalar"];
  });
  return [...new Set(arities)];
}

export const arityOf = (schema: Schema): Arity => aritiesOf(schema)[0] ?? "scalar";

/** The schemas of a list's items; for anything else, the schema itself. A union may give both. */
export function itemsOf(schema: Schema): Schema[] {
  if (!aritiesOf(schema).includes("list")) return [schema];
  return variantsOf(schema).flatMap(({ schema: variant, def: { type } }) => {
    if (type === "array" || type === "tuple") return childrenOf(variant);
    return type === "null" || type === "undefined" ? [] : variant;
  });
}

/** Whether a `z.preprocess` comes first, so that the user's function takes the text apart. */
export const takesRawText = (schema: Schema): boolean =>
  variantsOf(schema).some(
    ({ pipe }) => pipe && defOf((defOf(pipe) as zod.$ZodPipeDef).in).type === "transform",
  );

/** Whether a form field holds JSON, because it or its items have parts of their own. */
export const isNested = (field: Schema): boolean =>
  itemsOf(field).some((item) => aritiesOf(item).some((arity) => arity !== "scalar"));

/** The declared fields of an object, in all its variants. */
export function fieldsOf(schema: Schema): [string, Schema][] {
  return variantsOf(schema).flatMap(({ def }) => (def.type === "object" ? Object.entries(def.shape) : []));
}

/** The schema for the fields that a record or an open object doesn't name. */
export function otherFieldsOf(def: Def): Schema | undefined {
  if (def.type === "record") return def.valueType;
  return def.type === "object" && def.catchall?._zod.def.type !== "never" ? def.catchall : undefined;
}
