import { type Bound, isLooser, type ValueSet } from "./value-set.js";

export function isMultiple(value: number, divisor: number): boolean {
  const quotient = value / divisor;
  // 0.3 / 0.1 is 2.9999999999999996.
  return Math.abs(quotient - Math.round(quotient)) <= Math.abs(quotient) * Number.EPSILON * 2;
}

export function isScalar({ type }: ValueSet): boolean {
  return type !== "object" && type !== "array";
}

/** False if a value of the set's type surely isn't of the set. Formats and members aren't looked at. */
export function mayAllow(set: ValueSet, text: string, value: unknown): boolean {
  if (set.values && !set.values.has(text)) return false;
  if (typeof value === "string") {
    // JSON Schema counts code points.
    return isWithin(set, Array.from(value).length) && set.patterns.every((pattern) => pattern.test(value));
  }
  if (typeof value !== "number") return true;
  if (set.integer && !Number.isInteger(value)) return false;
  return isWithin(set, value) && set.multiples.every((divisor) => isMultiple(value, divisor));
}

function isWithin({ min, max }: ValueSet, value: number): boolean {
  const point = { value, exclusive: false };
  return !isLooser("min", point, min) && !isLooser("max", point, max);
}

export function isEmptyRange(min: Bound, max: Bound): boolean {
  return min.value > max.value || (min.value === max.value && (min.exclusive || max.exclusive));
}

/** The set in the one form that it can be compared in, or none if no value can have it. */
export function settle(set: ValueSet): ValueSet[] {
  const bounded = set.integer ? { ...set, min: rounded(set.min, 1), max: rounded(set.max, -1) } : set;
  if (isEmptyRange(bounded.min, bounded.max)) return [];
  if (!set.values) return [bounded];
  const values = new Map([...set.values].filter(([text, value]) => mayAllow(bounded, text, value)));
  if (values.size === 0) return [];
  return [values.size === set.values.size ? bounded : { ...bounded, values }];
}

/** For an integer, "over 0" and "at least 1" are the same bound. */
function rounded({ value, exclusive }: Bound, inward: 1 | -1): Bound {
  const nearest = inward === 1 ? Math.ceil(value) : Math.floor(value);
  return { value: exclusive && nearest === value ? nearest + inward : nearest, exclusive: false };
}
