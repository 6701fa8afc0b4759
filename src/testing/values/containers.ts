import { isDeepStrictEqual } from "node:util";
import { type $ZodRecordDef, type $ZodTupleDef, util } from "zod/v4/core";
import { isOmissible, type Schema } from "../../codec/schema.js";
import { type Bounds, moved } from "./bounds.js";
import { fc, type Values } from "./fast-check.js";

/** How the schema at hand reaches those inside it. */
export interface Walk {
  /** Whether values should look real. If not, they are as varied as the schema allows. */
  readonly plausible: boolean;
  /** Whether the schema contains itself or is huge, so that its lists must be short. */
  readonly recursive: boolean;
  /** For a child that must be there. Undefined if it has no value, as `z.never()` hasn't. */
  of(child: Schema, key?: string): Values | undefined;
  /** For a child that may be left out. Undefined also if the value has gone deep enough. */
  ifRoom(child: Schema, key?: string): Values | undefined;
  /** Those of a union's options that there is room for, or else the shallowest. */
  someOf(options: readonly Schema[]): Values[];
}

const isFound = (values: Values | undefined) => values !== undefined;

export function lists(
  items: Values | undefined,
  size: Bounds,
  walk: Pick<Walk, "plausible" | "recursive">,
): Values[] {
  if (!items || size.min > size.max) return [fc.constant([])];
  const wish = { min: walk.plausible ? 3 : 0, max: 5 };
  const { min, max } = moved(walk.recursive ? { min: Math.sign(wish.min), max: 2 } : wish, size);
  const any = fc.array(items, { minLength: min, maxLength: max });
  // A front end keys its rows, and a refinement often asks for the same.
  const distinct = any.map((list) =>
    list.filter((item, index) => list.findIndex((other) => isDeepStrictEqual(item, other)) === index),
  );
  return walk.plausible ? [distinct, any] : [any];
}

/** A record of values, less the keys whose value is undefined. */
export function records(fields: readonly (readonly [string, Values])[]): Values<Record<string, unknown>> {
  return fc
    .tuple(...fields.map(([key, values]) => values.map((value) => [key, value] as const)))
    .map((entries) => Object.fromEntries(entries.filter(([, value]) => value !== undefined)));
}

/** The values, and at times one that says there is none. That one is the smallest. */
export function orElse(values: Values | undefined, none: unknown, { plausible }: Walk): Values[] {
  if (!values) return [fc.constant(none)];
  return [plausible ? values : fc.option(values, { nil: none, freq: 3 })];
}

export function objects(shape: readonly (readonly [string, Schema])[], walk: Walk): Values[] {
  const fields: [string, Values][] = [];
  for (const [key, field] of shape) {
    const values = isOmissible(field) ? walk.ifRoom(field, key) : walk.of(field, key);
    // `z.exactOptional()` can be left out, though undefined is no value of it.
    const [found] = isOmissible(field) ? orElse(values, undefined, walk) : [values];
    if (!found) return [];
    fields.push([key, found]);
  }
  return [records(fields)];
}

export function tuples({ items, rest }: $ZodTupleDef, walk: Walk): Values[] {
  const places = items.map((item, index) => walk.of(item, String(index)));
  if (!places.every(isFound)) return [];
  const others = rest && walk.ifRoom(rest);
  const tail = others ? fc.array(others, { maxLength: 3 }) : fc.constant([]);
  return [fc.tuple(fc.tuple(...places), tail).map((lists) => lists.flat())];
}

export function dictionaries(def: $ZodRecordDef, walk: Walk): Values[] {
  const { keyType, valueType } = def;
  const known = [...(keyType._zod.values ?? [])].map((key) => [String(key as string), valueType] as const);
  const [keys, values] = [walk.ifRoom(keyType), walk.ifRoom(valueType)];
  const some = lists(keys && values && fc.tuple(keys, values), { min: 0, max: 4 }, walk).map((entries) =>
    // Careful servers refuse the one key that can change a prototype.
    entries.map((list) => Object.fromEntries((list as unknown[][]).filter(([key]) => key !== "__proto__"))),
  );
  const isPartial = "partial" in def && def.partial;
  return known.length > 0 && (values || !isPartial) ? [...objects(known, walk), ...some] : some;
}

export function unions(options: readonly Schema[], walk: Walk): Values[] {
  const found = walk.someOf(options);
  const weighted = found.map((arbitrary) => ({ arbitrary, weight: 1 }));
  return found.length > 0 ? [fc.oneof({ withCrossShrink: true }, ...weighted)] : [];
}

export function intersections(left: Values | undefined, right: Values | undefined): Values[] {
  if (!left || !right) return [];
  const merge = ([under, over]: unknown[]) =>
    util.isPlainObject(under) && util.isPlainObject(over) ? { ...under, ...over } : over;
  return [fc.tuple(left, right).map(merge), fc.tuple(right, left).map(merge)];
}
