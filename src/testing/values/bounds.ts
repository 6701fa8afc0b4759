import type { Schema } from "../../codec/schema.js";
import { checksOf } from "../../openapi/schema/scalars.js";

/** Both ends are included. An end that the schema excludes is sifted out later. */
export interface Bounds<T = number> {
  readonly min: T;
  readonly max: T;
}

/** The bounds of a number, a bigint or a date, within those of its kind. */
export function rangeOf<T extends number | bigint>(
  schema: Schema,
  { min, max }: Bounds<T>,
  convert: (bound: number) => T,
): Bounds<T> {
  for (const check of checksOf(schema)) {
    if (check.check !== "greater_than" && check.check !== "less_than") continue;
    // A bound has the type of its schema, which `Number` and `BigInt` each take.
    const bound = convert(check.value as number);
    if (check.check === "greater_than" && bound > min) min = bound;
    if (check.check === "less_than" && bound < max) max = bound;
  }
  return { min, max };
}

/** The bounds on the length of a string or a list, or on the size of a file. */
export function sizeOf(schema: Schema): Bounds {
  let [min, max] = [0, Infinity];
  for (const check of checksOf(schema)) {
    const exact = "length" in check ? check.length : "size" in check ? check.size : undefined;
    min = Math.max(min, "minimum" in check ? check.minimum : (exact ?? min));
    max = Math.min(max, "maximum" in check ? check.maximum : (exact ?? max));
  }
  return { min, max };
}

/** What two ranges share, as a list of one or none. */
export function overlap(a: Bounds, b: Bounds): Bounds[] {
  const [min, max] = [Math.max(a.min, b.min), Math.min(a.max, b.max)];
  return min <= max ? [{ min, max }] : [];
}

/** A wished range, moved as little as it takes to lie within the bounds. */
export function moved(wish: Bounds, { min, max }: Bounds): Bounds {
  const width = wish.max - wish.min;
  if (wish.min < min) return { min, max: Math.min(min + width, max) };
  return wish.max > max ? { min: Math.max(Math.min(wish.min, max - width), min), max } : wish;
}
