import { util } from "zod/v4/core";
import { isPair, pair, sideOf } from "./pair.js";

/** Joins what two schemas made of one value. Where they disagree, the left one wins. */
export function merge(left: unknown, right: unknown, onConflict?: () => void): unknown {
  if (left === right || (left instanceof Date && right instanceof Date && +left === +right)) return left;
  if (isPair(left) || isPair(right)) {
    // A codec's values may be of any class, so only what is sent can be compared.
    const wire = merge(sideOf(left, "wire"), sideOf(right, "wire"), onConflict);
    return pair(merge(sideOf(left, "value"), sideOf(right, "value")), wire);
  }
  if (Array.isArray(left) && Array.isArray(right) && left.length === right.length) {
    return left.map((item, index) => merge(item, right[index], onConflict));
  }
  if (!util.isPlainObject(left) || !util.isPlainObject(right)) {
    // The client leaves out a default that the other side may have been given.
    if (left !== undefined && right !== undefined) onConflict?.();
    return left === undefined ? right : left;
  }
  const both = { ...left, ...right };
  delete both["__proto__"];
  for (const key of Object.keys(both)) {
    if (Object.hasOwn(left, key) && Object.hasOwn(right, key))
      both[key] = merge(left[key], right[key], onConflict);
  }
  return both;
}
