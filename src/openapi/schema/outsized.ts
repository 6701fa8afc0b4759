import { defOf, type Schema, wireChildrenOf } from "../../codec/schema.js";
import { groupsFrom } from "./groups.js";
import { namedSourceOf } from "./metadata.js";

// A schema with no id is written out in place. These limits keep that from being deeper than the stack, or from
// growing with the number of paths to it. No API that a person would read comes near them.
const MOST_ON_A_CYCLE = 8;
const MOST_LEVELS = 60;
const MOST_SCHEMAS = 2000;
const MOST_REPEATS = 40;

/** How far a schema goes when it is written out. */
interface Extent {
  readonly levels: number;
  readonly schemas: number;
  /** Each as often as it is written. */
  readonly objects: readonly Schema[];
}

const REFERENCE: Extent = { levels: 1, schemas: 1, objects: [] };

const isWorthAName = (schema: Schema) => ["object", "record", "tuple"].includes(defOf(schema).type);
const unnamedChildrenOf = (schema: Schema) => wireChildrenOf(schema).filter((child) => !namedSourceOf(child));

/** Finds the schemas that have no id and must become components all the same. It measures each one once. */
export class Outsized {
  readonly #extents = new Map<Schema, Extent>();
  readonly #found = new Set<Schema>();

  has(schema: Schema): boolean {
    if (!isWorthAName(schema)) return false;
    for (const group of groupsFrom(schema, unnamedChildrenOf, (each) => this.#extents.has(each))) {
      const nameable = group.filter(isWorthAName);
      const extent = this.#extentOf(group);
      const isNamed = nameable.length > MOST_ON_A_CYCLE || (nameable.length > 0 && isTooLarge(extent));
      if (isNamed) for (const member of nameable) this.#found.add(member);
      for (const member of group) this.#extents.set(member, isNamed ? REFERENCE : extent);
    }
    return this.#found.has(schema);
  }

  #extentOf(group: readonly Schema[]): Extent {
    const inner = group.flatMap(wireChildrenOf).map((child) => this.#extents.get(child) ?? REFERENCE);
    return {
      levels: inner.reduce((most, { levels }) => Math.max(most, levels), 0) + 1,
      schemas: inner.reduce((sum, { schemas }) => sum + schemas, group.length),
      objects: [...group.filter(isWorthAName), ...inner.flatMap(({ objects }) => objects)],
    };
  }
}

const isTooLarge = ({ levels, schemas, objects }: Extent): boolean =>
  levels > MOST_LEVELS || schemas > MOST_SCHEMAS || objects.length - new Set(objects).size > MOST_REPEATS;
