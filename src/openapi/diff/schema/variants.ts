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

/** The variants that may be another version of this one, the likeliest first. */
export function counterparts(own: Variant, variants: Variant[]): ValueSet[] {
  const ownTags = [...own.tags];
  const possible = variants.filter(({ tags }) =>
    ownTags.every(([name, value]) => (tags.get(name) ?? value) === value),
  );
  const alike = possible.filter(({ fieldNames }) => fieldNames === own.fieldNames);
  return [...new Set([...alike, ...possible])].map(({ set }) => set);
}
