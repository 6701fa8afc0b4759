import type { Comparison } from "./comparison.js";
import type { Schemas, Union } from "./schemas.js";
import { memberOf, tighter, type ValueSet } from "./value-set.js";
import { isEmptyRange, mayAllow } from "./values.js";

const deepestField = 3;

/** Whether the sender leaves a field out: it lists its fields, says nothing of others, and this isn't one. */
export function neverSends({ flow }: Comparison, sent: ValueSet, name: string): boolean {
  if (flow === undefined || !sent.listsFields || sent.rest.length > 0) return false;
  return !sent.members.has(name) && !sent.required.has(name);
}

/** True if surely nothing that is sent in this set fits the other schema. */
export function isApart(comparison: Comparison, sent: ValueSet, other: Union): boolean {
  return other.every(
    (set) =>
      areDisjoint(comparison.schemas, sent, set, deepestField) ||
      [...set.required].some((name) => neverSends(comparison, sent, name)),
  );
}

function areDisjoint(schemas: Schemas, a: ValueSet, b: ValueSet, depth: number): boolean {
  if (a.type !== b.type || refusesAll(a, b) || refusesAll(b, a)) return true;
  if (isEmptyRange(tighter("min", a.min, b.min), tighter("max", a.max, b.max))) return true;
  if (depth === 0) return false;
  return [...a.required, ...b.required].some((name) => {
    const others = schemas.of(memberOf(b, name));
    return schemas
      .of(memberOf(a, name))
      .every((x) => others.every((y) => areDisjoint(schemas, x, y, depth - 1)));
  });
}

function refusesAll(set: ValueSet, { values }: ValueSet): boolean {
  return values !== undefined && [...values].every(([text, value]) => !mayAllow(set, text, value));
}
