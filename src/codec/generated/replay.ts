import * as zod from "zod/v4/core";
import { mapChildren, type Payload, withDef } from "../rewrite.js";
import { callsUser, contains, type Def, defOf, isGuard, remembered, type Schema } from "../schema.js";
import { currentJournal, journaled } from "./journal.js";

// When the plain codec takes over from generated code, it runs a copy of the user's schema. In the copy,
// the user's functions and the items of lists answer from the journal before they do any work.

type Check = zod.$ZodCheck<never>;

/** The function of a `.refine()` or a `z.custom()`. `z.instanceof()` has one too, but doesn't call it. */
export function refinementOf({ _zod }: Check): ((value: unknown) => unknown) | undefined {
  const { def, bag } = _zod as zod.$ZodCustomInternals;
  return def.check === "custom" && !bag?.Class ? def.fn : undefined;
}

/** Whether a check hands its whole payload to the user's code, as `.superRefine()` does. */
export const takesPayload = ({ _zod: { def } }: Check): boolean =>
  !("fn" in def) && ["custom", "property", "properties"].includes(def.check);

export const defaultGetterOf = (def: object): (() => unknown) | undefined =>
  // oxlint-disable-next-line typescript/unbound-method -- zod's getter is a closure
  Object.getOwnPropertyDescriptor(def, "defaultValue")?.get;

const isJournaled = (def: Def) => callsUser(def) || defaultGetterOf(def) !== undefined;
const hasEntries = (def: Def) => def.type === "array" || isJournaled(def);

/** The copy. It has the same kinds of schema in the same places, so the plain codecs treat it alike. */
export const replaying: (schema: Schema) => Schema = /* @__PURE__ */ remembered((schema) => {
  if (!contains(schema, hasEntries)) return schema;
  const copy = withReplayingChildren(schema);
  const def = defOf(schema);
  if (!isJournaled(def)) return copy;
  const changes: Record<string, unknown> = { checks: def.checks?.map(replayingCheck) };
  const getter = defaultGetterOf(def);
  if (getter)
    Object.defineProperty(changes, "defaultValue", {
      get: journaled(getter, "refinement"),
      enumerable: true,
      configurable: true,
    });
  if (def.type === "transform" && !isGuard(def)) changes.transform = journaled(def.transform, "transform");
  if (def.type === "pipe" && def.transform) changes.transform = journaled(def.transform, "codec");
  if (def.type === "pipe" && def.reverseTransform)
    changes.reverseTransform = journaled(def.reverseTransform, "codec");
  if (def.type === "custom") {
    if (!refinementOf(schema as zod.$ZodCustom)) return schema;
    changes.fn = journaled(def.fn, "refinement");
  }
  return withDef(copy, changes);
});

/** Fields and lazy schemas are copied when they are first read, so a schema may contain itself. */
function withReplayingChildren(schema: Schema): Schema {
  const def = defOf(schema);
  if (def.type === "array")
    return withDef(schema, {
      element: new Item({ type: "readonly", innerType: replaying(def.element), key: def.element }),
    });
  if (def.type === "lazy") {
    const { innerType } = (schema as zod.$ZodLazy)._zod;
    return new zod.$ZodLazy({ type: "lazy", getter: () => replaying(innerType), checks: def.checks ?? [] });
  }
  if (def.type !== "object") return mapChildren(schema, replaying);
  const shape = {};
  for (const key of Reflect.ownKeys(def.shape)) {
    Object.defineProperty(shape, key, {
      get: () => replaying(Reflect.get(def.shape, key)),
      enumerable: true,
    });
  }
  return withDef(schema, { shape, catchall: def.catchall && replaying(def.catchall) });
}

function replayingCheck(check: Check): Check {
  const refinement = refinementOf(check);
  if (refinement)
    return withDef(check as zod.$ZodCustom, { fn: journaled(refinement, "refinement") }) as zod.$ZodCustom;
  if (!takesPayload(check)) return check;
  const copy = new zod.$ZodCheck(check._zod.def);
  // oxlint-disable-next-line typescript/unbound-method -- zod's checks are closures
  const run = journaled(check._zod.check, "check");
  copy._zod.check = (payload: Payload) => run(payload.value, payload) as void;
  return copy;
}

type ItemDef = zod.$ZodReadonlyDef & { key: Schema };

/** Passes for a `.readonly()`, which every reader of schemas looks through, but freezes nothing. */
const Item = /* @__PURE__ */ zod.$constructor<zod.$ZodReadonly, ItemDef>("TapirItem", (instance, def) => {
  const base: zod.$constructor<zod.$ZodReadonly> = zod.$ZodReadonly;
  base.init(instance, def);
  instance._zod.parse = (payload, context) =>
    currentJournal()?.recall(def.key, payload) ? payload : def.innerType._zod.run(payload, context);
});
