import { merge } from "./merge.js";
import { unpaired } from "./pair.js";
import { isRef, onSuccess } from "./rewrite.js";
import type { Schema } from "./schema.js";

// Compares what two options of a union made of one value, by the fields that each kept.

/** Whether a result lacks a field of the value that it was made from, at any depth. */
export const dropsFields = (given: unknown, result: unknown): boolean => lacks(result, given, given);

/** The result that has all the other's fields, or else both merged. The first wins a tie. */
export function fuller(given: unknown, first: unknown, second: unknown): unknown {
  if (!lacks(first, second, given)) return first;
  return lacks(second, first, given) ? merge(first, second) : second;
}

/** For a result, whether it lacks a field of the value that it was made from. */
const lossy = /* @__PURE__ */ new WeakMap<object, boolean>();
const converted = /* @__PURE__ */ new WeakSet<object>();

/** Marks what a pipe makes of a list or an object. Its fields are the user's own, so none count as dropped. */
export const asConverted = (pipe: Schema): Schema =>
  onSuccess(pipe, (payload) => {
    if (isRef(payload.value)) converted.add(payload.value);
    return payload;
  });

/** Whether, at any depth, a field of the given value is in `other` and not in `result`. */
function lacks(result: unknown, other: unknown, given: unknown): boolean {
  const [own, theirs] = [unpaired(result, "value"), unpaired(other, "value")];
  if (own === theirs || !isRef(own) || !isRef(theirs) || !isRef(given)) return false;
  if (converted.has(own) || converted.has(theirs) || Array.isArray(own) !== Array.isArray(theirs))
    return false;
  // Each union further out asks again, which would cost the value's size times its depth.
  const known = theirs === given ? lossy.get(own) : undefined;
  const found =
    known ??
    Object.keys(theirs).some(
      (key) =>
        given[key] !== undefined &&
        (Object.hasOwn(own, key) ? lacks(own[key], theirs[key], given[key]) : theirs[key] !== undefined),
    );
  if (theirs === given) lossy.set(own, found);
  return found;
}
