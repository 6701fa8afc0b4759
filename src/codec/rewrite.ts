import * as zod from "zod/v4/core";
import { type Awaitable, after, recovering } from "./awaitable.js";
import { MAX_ISSUES, Mismatch, toPointer } from "./mismatch.js";
import { CHILD_KEYS, callsUser, contains, defOf, LIST_KEYS, type Schema } from "./schema.js";

// A codec is the user's schema, rewritten so that one forward parse by zod does the whole job.
// These are the tools for that.

export type Payload = zod.ParsePayload;
export type Parse = (payload: Payload, context: zod.ParseContextInternal) => Awaitable<Payload>;
export type Rewrite = (schema: Schema) => Schema;

/** Applies a rule at most once to each schema, and ties the knot where a schema contains itself. */
export function rewriter(rule: Rewrite): Rewrite {
  const done = new WeakMap<Schema, Schema | undefined>();
  const rewrite: Rewrite = (schema) => {
    if (done.has(schema))
      return done.get(schema) ?? new zod.$ZodLazy({ type: "lazy", getter: () => rewrite(schema) });
    done.set(schema, undefined);
    const rewritten = rule(schema);
    done.set(schema, rewritten);
    return rewritten;
  };
  return rewrite;
}

/** A copy of a schema with some of its definition replaced. */
export function withDef(schema: Schema, changes: object): Schema {
  // Not a spread, which would call the getter behind a computed default once and for all.
  return zod.clone(schema, zod.util.mergeDefs(schema._zod.def, changes));
}

/** A copy of a schema with each child mapped. `role` is the child's key in the definition. */
export function mapChildren(schema: Schema, map: (child: Schema, role: string) => Schema): Schema {
  const def = defOf(schema);
  if (def.type === "lazy") {
    const inner = map((schema as zod.$ZodLazy)._zod.innerType, "innerType");
    return new zod.$ZodLazy({ type: "lazy", getter: () => inner, checks: def.checks ?? [] });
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

const Custom = /* @__PURE__ */ zod.$constructor<Schema, zod.$ZodTypeDef>("TapirStep", (instance, def) => {
  const base: zod.$constructor<Schema> = zod.$ZodType;
  base.init(instance, def);
  const { like, parse } = def as zod.$ZodTypeDef & { like: Schema; parse: Parse };
  for (const key of ["optin", "optout", "values", "propValues", "pattern"] as const) {
    Object.defineProperty(instance._zod, key, { get: () => like._zod[key] });
  }
  instance._zod.parse = parse;
});

/** A schema that parses as told, and that its parent takes for `like`: as optional, with the same literals. */
export function custom(like: Schema, parse: Parse, { checks, error }: Partial<zod.$ZodTypeDef> = {}): Schema {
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

export function give(payload: Payload, value: unknown): Payload {
  payload.value = value;
  return payload;
}

export function reject(payload: Payload, message: string): Payload {
  payload.issues.push({ code: "custom", message, input: payload.value });
  return payload;
}

/** Turns a rewritten schema into a function that gives the value or throws a `Mismatch`. */
export function runner(original: Schema, rewritten: Schema): (value: unknown) => Awaitable<unknown> {
  // With `async` on, zod still answers at once unless a refinement really waits, so each runs once.
  const async = contains(original, callsUser);
  return (value) =>
    recovering(() => after(rewritten._zod.run({ value, issues: [] }, { async }), settle), blameDepth);
}

/** Only the message tells a full stack from a RangeError of the user's own. Firefox has the second wording. */
function blameDepth(error: unknown): never {
  const overflowed = /^RangeError: Maximum call stack|^InternalError: too much recursion/.test(String(error));
  throw overflowed ? new Mismatch("Nested too deeply, or contains itself") : error;
}

function settle({ value, issues }: Payload): unknown {
  if (issues.length === 0) return value;
  const found = issues.slice(0, MAX_ISSUES).flatMap((raw) => {
    const issue = zod.util.finalizeIssue(raw, undefined, zod.config());
    if (issue.code !== "unrecognized_keys") return { pointer: toPointer(issue.path), message: issue.message };
    const keys = issue.keys.slice(0, MAX_ISSUES);
    return keys.map((key) => ({ pointer: toPointer([...issue.path, key]), message: "Unknown field" }));
  });
  throw new Mismatch(found.slice(0, MAX_ISSUES));
}
