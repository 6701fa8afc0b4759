import * as zod from "zod/v4/core";
import { type Awaitable, after } from "./awaitable.js";
import { CHILD_KEYS, defOf, isDefaulted, LIST_KEYS, remembered, type Schema } from "./schema.js";

// A codec is the user's schema, rewritten so that one forward parse by zod does the whole job.
// These are the tools for that.

export type Payload = zod.ParsePayload;
export type Parse = (payload: Payload, context: zod.ParseContextInternal) => Awaitable<Payload>;
export type Rewrite = (schema: Schema) => Schema;

/**
 * Applies a rule at most once to each schema. An object or a lazy schema is rewritten when a value first
 * reaches it. So a schema may contain itself, and the size of an API costs neither time nor stack.
 */
export function rewriter(rule: Rewrite): Rewrite {
  return remembered((schema) => {
    const { type } = defOf(schema);
    if (type !== "object" && type !== "lazy") return rule(schema);
    let rewritten: Schema | undefined;
    const rewrite = () => (rewritten ??= rule(schema));
    return custom(type === "lazy" ? rewrite : schema, (payload, context) =>
      rewrite()._zod.run(payload, context),
    );
  });
}

/** A copy of a schema with some of its definition replaced. */
export function withDef(schema: Schema, changes: object): Schema {
  // Not a spread, which would call the getter behind a computed default once and for all.
  return zod.clone(schema, zod.util.mergeDefs(schema._zod.def, changes));
}

/** A copy of a schema with each child mapped. `role` is the child's key in the definition. */
export function mapChildren(schema: Schema, rule: (child: Schema, role: string) => Schema): Schema {
  const map = (child: Schema, role: string) =>
    isDefaulted(child) ? markedAsDefaulted(rule(child, role), schema) : rule(child, role);
  const def = defOf(schema);
  if (def.type === "lazy") {
    const inner = map((schema as zod.$ZodLazy)._zod.innerType, "innerType");
    return def.checks?.length ? custom(inner, (...given) => inner._zod.run(...given), def) : inner;
  }
  // Read by key, so that each kind of wrapper and container needs no case of its own.
  const fields = def as unknown as Record<string, Schema & Schema[]>;
  const changes: Record<string, unknown> = {};
  for (const key of CHILD_KEYS) if (fields[key]) changes[key] = map(fields[key], key);
  for (const key of LIST_KEYS) if (fields[key]) changes[key] = fields[key].map((child) => map(child, key));
  if (def.type === "object") {
    changes.shape = Object.fromEntries(
      Object.entries(def.shape).map(([key, field]) => [key, map(field, "shape")]),
    );
  }
  return Object.keys(changes).length > 0 ? withDef(schema, changes) : schema;
}

/** A schema may come from another copy of zod than its parent, and up to 4.4 a default has another mark. */
function markedAsDefaulted(child: Schema, parent: Schema): Schema {
  const optin = (parent._zod.version.minor as number) > 4 ? "defaulted" : "optional";
  if ((child._zod.optin ?? optin) === optin) return child;
  const { optout, values } = child._zod;
  return custom({ _zod: { optin, optout, values } } as Schema, (...given) => child._zod.run(...given));
}

const Custom = /* @__PURE__ */ zod.$constructor<Schema, zod.$ZodTypeDef>("TapirStep", (instance, def) => {
  const base: zod.$constructor<Schema> = zod.$ZodType;
  base.init(instance, def);
  const { like, parse } = def as zod.$ZodTypeDef & { like: () => Schema; parse: Parse };
  for (const key of ["optin", "optout", "values", "propValues", "pattern"] as const) {
    Object.defineProperty(instance._zod, key, { get: () => like()._zod[key] });
  }
  instance._zod.parse = parse;
});

/** A schema that parses as told, and that its parent takes for `model`: as optional, with the same literals. */
export function custom(
  model: Schema | (() => Schema),
  parse: Parse,
  { checks, error }: Partial<zod.$ZodTypeDef> = {},
): Schema {
  // Behind a function, where zod's search for cycles won't follow it. That search recurses through the whole API.
  const like = typeof model === "function" ? model : () => model;
  // A kind that zod doesn't know, so that its compiler calls `parse` and doesn't look through it.
  return new Custom({ type: "tapir", like, parse, checks, error } as unknown as zod.$ZodTypeDef);
}

/** Runs `schema`, and then `next` if it found nothing wrong. */
export function onSuccess(schema: Schema, next: Parse): Schema {
  return custom(schema, (payload, context) =>
    after(schema._zod.run(payload, context), (result) =>
      result.issues.length > 0 ? result : next(result, context),
    ),
  );
}

/** Whether a value is a list or an object of any kind. */
export const isRef = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null;

export function give(payload: Payload, value: unknown): Payload {
  payload.value = value;
  return payload;
}

export function reject(payload: Payload, message: string): Payload {
  payload.issues.push({ code: "custom", message, input: payload.value });
  return payload;
}
