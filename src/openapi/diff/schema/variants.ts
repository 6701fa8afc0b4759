import type { Schemas } from "./schemas.js";
import { memberOf, type ValueSet } from "./value-set.js";

/** An object in a union, with what tells it from the others. */
export interface Variant {
  readonly set: ValueSet;
  /** The required fields that have one value only. */
  readonly tags: ReadonlyMap<string, string>;
  readonly fieldNames: string;
}

export function variantOf(schemas: Schemas, set: ValueSet): Variant {
  const tags = new Map<string, string>();
  for (const name of set.required) {
    const [only, ...others] = schemas.of(memberOf(set, name));
    if (only?.values?.size === 1 && others.length === 0) tags.set(name, [...only.values.keys()].join());
  }
  return { set, tags, fieldNames: [...set.members.keys()].sort().join() };
}

/** The variants whose tags don't rule this one out, the likeliest first. */
export function possibleFor(own: Variant, variants: Variant[]): Variant[] {
  const ownTags = [...own.tags];
  const possible = variants.filter(({ tags }) =>
    ownTags.every(([name, value]) => (tags.get(name) ?? value) === value),
  );
  return [...new Set([...withSameFields(own, possible), ...possible])];
}

/**
 * Those that can be another version of this variant. A looser branch may take its values too, but the receiver
 * would then lose fields, or mistake the value for another kind.
 */
export function counterparts(own: Variant, possible: Variant[]): Variant[] {
  const alike = withSameFields(own, possible);
  if (alike.length > 0) return alike;
  const names = [...own.set.members.keys()];
  const known = possible.map(({ set }) => names.filter((name) => set.members.has(name)));
  const isOutdone = (fields: string[]) =>
    known.some((more) => more.length > fields.length && fields.every((name) => more.includes(name)));
  return possible.filter((_, index) => !isOutdone(known[index] ?? []));
}

const withSameFields = (own: Variant, variants: Variant[]) =>
  variants.filter(({ fieldNames }) => fieldNames === own.fieldNames);
