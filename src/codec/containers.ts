import { type ParsePayload, util } from "zod/v4/core";
import { after } from "./awaitable.js";
import { dropsFields, fuller } from "./fuller.js";
import { isAboutKeys, withLinearMerge } from "./intersection.js";
import { MAX_ISSUES } from "./mismatch.js";
import { oncePerValue } from "./once-per-value.js";
import { finishPostponed, runOrPostpone } from "./pacing.js";
import { custom, give, mapChildren, type Parse, reject, withDef } from "./rewrite.js";
import { contains, type Def, defOf, otherFieldsOf, type Schema } from "./schema.js";
import { isUntagged, keepingAllFields, takesFirstFit } from "./union.js";

// Rules for containers that the decoder and the encoder share.

const REPEATED = ["element", "valueType", "rest", "catchall"];
const MAX_WRONG_KEYS = 1000;

/**
 * `mapChildren`, where a value costs time and memory in proportion to its size. A collection stops looking
 * once it has enough errors to report. Otherwise a megabyte of wrong items would cost a gigabyte of issues.
 */
export function mapBounded(schema: Schema, map: (child: Schema, role: string) => Schema): Schema {
  let repeated: Schema | undefined;
  let found = 0;
  const copy = mapChildren(schema, (original, role) => {
    const child = map(original, role);
    if (!REPEATED.includes(role) || (role === "catchall" && defOf(original).type === "never")) return child;
    repeated = child;
    return custom(child, (payload, context) => {
      // The first item skipped aborts the collection, so that no refinement sees the unchecked ones.
      if (found >= MAX_ISSUES) return found++ > MAX_ISSUES ? payload : reject(payload, "Not checked");
      const result = runOrPostpone(child, payload, context);
      found = Math.min(found + result.issues.length, MAX_ISSUES);
      return result;
    });
  });
  const def = defOf(schema);
  const mapped = def.type === "object" ? hidingMethods(copy, Object.keys(def.shape)) : copy;
  if (def.type === "intersection") return oncePerValue(withLinearMerge(mapped));
  if (isUntagged(def)) return keepingAllFields(schema, mapped);
  // These too try several options on one value.
  if (def.type === "union" && (!("discriminator" in def) || "unionFallback" in def))
    return oncePerValue(mapped);
  const item = repeated;
  if (!item) return mapped;
  return custom(
    mapped,
    (payload, context) => {
      // zod starts every item before it returns, so the counts of nested collections form a stack.
      const outer = found;
      found = 0;
      try {
        const started = mapped._zod.parse(payload, context);
        return after(finishPostponed(item, started, context), keepFirstIssues);
      } finally {
        found = outer;
      }
    },
    def,
  );
}

/** zod would read a missing field named `constructor` or `toString` from the value's prototype. */
function hidingMethods(object: Schema, names: readonly string[]): Schema {
  if (!names.some((name) => name in Object.prototype)) return object;
  const parse: Parse = (payload, context) => {
    const { value } = payload;
    if (!util.isObject(value)) return object._zod.parse(payload, context);
    const fields: Record<string, unknown> = Object.assign(Object.create(null), value);
    // What a class gives through a getter is a field all the same.
    for (const name of names)
      if (!(name in fields) && name in value && typeof value[name] !== "function") fields[name] = value[name];
    return object._zod.parse(give(payload, fields), context);
  };
  return custom(object, parse, defOf(object));
}

/** An intersection may yet excuse a record's wrong keys, so they mustn't crowd out its wrong values. */
function keepFirstIssues(payload: ParsePayload): ParsePayload {
  if (payload.issues.length <= MAX_ISSUES) return payload;
  let [keys, others] = [0, 0];
  payload.issues = payload.issues.filter((issue) =>
    isAboutKeys(issue) ? keys++ < MAX_WRONG_KEYS : others++ <= MAX_ISSUES,
  );
  return payload;
}

export const refusesUnknownKeys = (def: Def): boolean =>
  def.type === "object"
    ? def.catchall !== undefined && !otherFieldsOf(def)
    : def.type === "record" && def.keyType._zod.values !== undefined;

/** Rewrites a schema so that it drops the keys that it would refuse. `exact` is its form that doesn't. */
export function droppingUnknownKeys(
  schema: Schema,
  rewrite: (schema: Schema) => Schema,
  exact: () => Schema,
): Schema {
  const def = defOf(schema);
  if (def.type === "union" && !("discriminator" in def) && contains(schema, refusesUnknownKeys)) {
    // Strictness may be all that tells the options apart, so an exact fit goes first.
    const [first, second] = [exact(), rewrite(schema)];
    const overlaps = !takesFirstFit(schema);
    return custom(second, (payload, context) => {
      const { value } = payload;
      return after(first._zod.run({ value, issues: [] }, context), (fit) => {
        if (fit.issues.length > 0) return second._zod.run(payload, context);
        if (!overlaps || !dropsFields(value, fit.value)) return give(payload, fit.value);
        // A strict option that an unknown key ruled out may declare the fields that were dropped.
        return after(second._zod.run({ value, issues: [] }, context), (other) =>
          give(payload, other.issues.length > 0 ? fit.value : fuller(value, fit.value, other.value)),
        );
      });
    });
  }
  if (!refusesUnknownKeys(def)) return rewrite(schema);
  if (def.type === "object") return rewrite(withDef(schema, { catchall: undefined }));
  const record = rewrite(schema);
  return custom(record, (payload, context) =>
    after(record._zod.run(payload, context), (result) => {
      result.issues = result.issues.filter(
        (issue) => issue.code !== "unrecognized_keys" || issue.path?.length,
      );
      return result;
    }),
  );
}
