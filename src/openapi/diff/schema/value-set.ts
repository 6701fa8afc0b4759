import { keysOfBoth } from "../change.js";
import { isFields, type Node } from "../node.js";

export const types = ["object", "array", "string", "number", "boolean", "null"] as const;
export type Type = (typeof types)[number];

/** Schemas that all apply to one value. With none, any value fits. */
export type AllOf = readonly Node[];

export interface Bound {
  readonly value: number;
  readonly exclusive: boolean;
}

/** A bound on the date or the bigint that a string spells. */
export interface SpelledBound {
  readonly end: "min" | "max";
  readonly text: string;
  readonly exclusive: boolean;
}

/** A keyword that is not understood, and can only be the same as another or not. */
export interface Opaque {
  readonly keyword: string;
  readonly literal: string;
  readonly schemas: readonly Node[];
}

/** The values of one JSON type that meet some constraints. Any schema is a union of sets. */
export interface ValueSet {
  readonly type: Type;
  /** The only values allowed, by their canonical text. */
  readonly values: ReadonlyMap<string, unknown> | undefined;
  /** Bounds on a number itself, and on the length of anything else. */
  readonly min: Bound;
  readonly max: Bound;
  readonly spelled: readonly SpelledBound[];
  readonly integer: boolean;
  readonly multiples: readonly number[];
  readonly patterns: readonly RegExp[];
  readonly formats: readonly string[];
  readonly unique: boolean;
  /** An object's declared fields, or a tuple's items by index. */
  readonly members: ReadonlyMap<string, AllOf>;
  /** What applies to every other field or item. */
  readonly rest: AllOf;
  readonly listsFields: boolean;
  readonly required: ReadonlySet<string>;
  readonly keys: AllOf;
  /** Schemas that the value must not fit: a `not`, or the other branches of a `oneOf`. */
  readonly excluded: readonly Node[];
  readonly opaque: readonly Opaque[];
  /** `$ref`s into other documents. */
  readonly unread: readonly string[];
  readonly notes: Notes;
}

export const noteKeywords = [
  "default",
  "deprecated",
  "readOnly",
  "writeOnly",
  "xml",
  "contentMediaType",
] as const;
export type Notes = { readonly [keyword in (typeof noteKeywords)[number]]?: unknown };

const unconstrained = {
  values: undefined,
  min: { value: 0, exclusive: false },
  max: { value: Infinity, exclusive: false },
  spelled: [],
  integer: false,
  multiples: [],
  patterns: [],
  formats: [],
  unique: false,
  members: new Map(),
  rest: [],
  listsFields: false,
  required: new Set(),
  keys: [],
  excluded: [],
  opaque: [],
  unread: [],
  notes: {},
} satisfies Omit<ValueSet, "type">;

/** For each type, the set that all its values have. */
export const whole: Readonly<Record<Type, ValueSet>> = {
  object: { ...unconstrained, type: "object" },
  array: { ...unconstrained, type: "array" },
  string: { ...unconstrained, type: "string" },
  number: { ...unconstrained, type: "number", min: { value: -Infinity, exclusive: false } },
  boolean: { ...unconstrained, type: "boolean", values: byText([true, false]) },
  null: { ...unconstrained, type: "null", values: byText([null]) },
};

export const anyValue: readonly ValueSet[] = types.map((type) => whole[type]);

/** JSON text that is the same for equal values. */
export function canonical(value: unknown): string {
  if (typeof value !== "object") return JSON.stringify(value) ?? "none";
  return JSON.stringify(value, (_key, inner: unknown) =>
    isFields(inner) ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1))) : inner,
  );
}

export function byText(values: readonly unknown[]): Map<string, unknown> {
  return new Map(values.map((value) => [canonical(value), value]));
}

export function memberOf(set: ValueSet, name: string): AllOf {
  return set.members.get(name) ?? set.rest;
}

/** Whether one bound lets through a value that another doesn't. */
export function isLooser(end: "min" | "max", bound: Bound, other: Bound): boolean {
  if (bound.value === other.value) return other.exclusive && !bound.exclusive;
  return end === "min" ? bound.value < other.value : bound.value > other.value;
}

export function tighter(end: "min" | "max", a: Bound, b: Bound): Bound {
  return isLooser(end, a, b) ? b : a;
}

/** The values that have both sets, which are of one type. */
export function intersect(a: ValueSet, b: ValueSet): ValueSet {
  if (a === whole[a.type]) return b;
  if (b === whole[b.type]) return a;
  const names = keysOfBoth(a.members, b.members);
  return {
    type: a.type,
    values:
      a.values && b.values
        ? new Map([...a.values].filter(([text]) => b.values?.has(text)))
        : (a.values ?? b.values),
    min: tighter("min", a.min, b.min),
    max: tighter("max", a.max, b.max),
    spelled: joined(a.spelled, b.spelled),
    integer: a.integer || b.integer,
    multiples: [...a.multiples, ...b.multiples],
    patterns: [...a.patterns, ...b.patterns],
    formats: joined(a.formats, b.formats),
    unique: a.unique || b.unique,
    members: new Map(names.map((name) => [name, joined(memberOf(a, name), memberOf(b, name))])),
    rest: joined(a.rest, b.rest),
    listsFields: a.listsFields || b.listsFields,
    required: new Set([...a.required, ...b.required]),
    keys: joined(a.keys, b.keys),
    excluded: joined(a.excluded, b.excluded),
    opaque: joined(a.opaque, b.opaque),
    unread: joined(a.unread, b.unread),
    notes: { ...b.notes, ...a.notes },
  };
}

function joined<T>(a: readonly T[], b: readonly T[]): readonly T[] {
  return b.length === 0 ? a : [...new Set([...a, ...b])];
}
