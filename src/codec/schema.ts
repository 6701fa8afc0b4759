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

/** Whether a value is filled in when it is left out. Up to 4.4, zod doesn't tell this from being optional. */
export function isDefaulted(schema: Schema): boolean {
  const [def, { optin }] = [defOf(schema), schema._zod];
  if (optin !== "optional") return optin === "defaulted";
  const inner = def.type === "pipe" ? [def.in] : childrenOf(schema);
  return def.type === "default" || def.type === "prefault" || inner.some(isDefaulted);
}

/** The keys under which a definition holds one child schema, and those under which it holds a list. */
export const CHILD_KEYS =
  /* @__PURE__ */ "innerType element keyType valueType catchall rest left right in out".split(" ");
export const LIST_KEYS = ["options", "items"];

/** Remembers a function's answer for each schema, or other object, for as long as that lives. */
export function remembered<Key extends object, T>(compute: (key: Key) => T): (key: Key) => T {
  const known = new WeakMap<Key, T>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as T;
  };
}

export const childrenOf: (schema: Schema) => Schema[] = /* @__PURE__ */ remembered((schema) => {
  const def = defOf(schema);
  if (def.type === "lazy") return [(schema as zod.$ZodLazy)._zod.innerType];
  // Read by key, so that each kind of wrapper and container needs no case of its own.
  const fields = def as unknown as Record<string, Schema & Schema[]>;
  const children = def.type === "object" ? Object.values(def.shape) : [];
  for (const key of CHILD_KEYS) if (fields[key]) children.push(fields[key]);
  for (const key of LIST_KEYS) if (fields[key]) children.push(...fields[key]);
  return children;
});

const answersOf = /* @__PURE__ */ remembered((_test: object) => new WeakMap<Schema, unknown>());

/**
 * What the test gives for some schema inside `root`, or for `root` itself. The answers are remembered for
 * each test function, so a test that is kept in a constant visits each schema of an API once.
 */
export function findIn<T>(root: Schema, test: (def: Def) => T): T | undefined {
  const answers = answersOf(test);
  if (!answers.has(root)) {
    const parents = new Map<Schema, Schema[]>([[root, []]]);
    const passed: Schema[] = [];
    for (const schema of parents.keys()) {
      const known = answers.has(schema);
      if (!known) answers.set(schema, test(defOf(schema)) || undefined);
      if (answers.get(schema)) passed.push(schema);
      else if (!known)
        for (const child of childrenOf(schema))
          if (!parents.get(child)?.push(schema)) parents.set(child, [schema]);
    }
    // Schemas may form cycles, so the answers spread upwards only once all schemas are known.
    for (const schema of passed) {
      for (const parent of parents.get(schema) ?? []) {
        if (answers.get(parent)) continue;
        answers.set(parent, answers.get(schema));
        passed.push(parent);
      }
    }
  }
  return answers.get(root) as T | undefined;
}

/** Whether the schema, or any schema inside it, passes the test. Keep the test in a constant: see `findIn`. */
export const contains = (root: Schema, test: (def: Def) => unknown): boolean => !!findIn(root, test);

/** A transform that returns its argument and only carries checks. `z.fromJSONSchema` makes these. */
export const isGuard = (def: Def): boolean =>
  def.type === "transform" && !!def.checks && /^\(?(\w+)\)? ?=> ?\1$/.test(String(def.transform));

const cannotBeReversed = (def: Def) => (def.type === "transform" && !isGuard(def)) || def.type === "success";

export const isOneWay = (schema: Schema): boolean => contains(schema, cannotBeReversed);

/** Reads and writes JSON with numbers that a double can't hold. `int64()` carries it, so that only its users load it. */
export interface ExactJson {
  /** Puts the digits that `JSON.parse` rounded back into what it made of the text. */
  restore(parsed: unknown, text: string, schema: Schema): unknown;
  stringify(wire: unknown): string | undefined;
}

export const exactJsonOf = (def: Def): ExactJson | undefined => (def as { exactJson?: ExactJson }).exactJson;

/** Whether this is `int64()`: a bigint that JSON holds as a number, and not as a string. */
export const isInt64 = (def: Def): boolean => exactJsonOf(def) !== undefined;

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
export function wireChildrenOf(schema: Schema): readonly Schema[] {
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
export const variantsOf: (schema: Schema) => readonly Variant[] = /* @__PURE__ */ remembered((root) => {
  const variants: Variant[] = [];
  // A schema counts once for each pipe that leads to it.
  const seen = remembered((_pipe: Schema) => new Set<Schema>());
  const visit = (schema: Schema, pipe?: Schema) => {
    const visited = seen(pipe ?? root);
    if (visited.has(schema)) return;
    visited.add(schema);
    const def = defOf(schema);
    const inner = CONTAINERS.includes(def.type) ? [] : wireChildrenOf(schema);
    if (inner.length === 0) variants.push({ schema, def, pipe });
    for (const child of inner) visit(child, pipe ?? (def.type === "pipe" ? schema : undefined));
  };
  visit(root);
  return variants;
});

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
