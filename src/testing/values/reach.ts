import { childrenOf, defOf, isOmissible, type Schema } from "../../codec/schema.js";
import { groupsFrom } from "../../openapi/schema/groups.js";
import { sizeOf } from "./bounds.js";

/** How far a schema's values can go. */
export interface Reach {
  /** How many schemas are on a cycle with it. 0 if it doesn't contain itself. */
  readonly cycle: number;
  /** Whether a value with all its optional parts would be endless or huge, so that its depth must be limited. */
  readonly deep: boolean;
  /** How many containers the shallowest value nests. Infinity if there is no value. */
  readonly leastDepth: number;
}

interface Measured extends Reach {
  readonly levels: number;
  /** About how many scalars a full value has. */
  readonly weight: number;
  leastDepth: number;
}

const MOST_LEVELS = 20;
const MOST_WEIGHT = 5000;
/** What is counted for a schema that contains itself, whose depth is limited, and for the items of a list. */
const [CYCLE_WEIGHT, LIST_WEIGHT] = [50, 4];

const measured = new WeakMap<Schema, Measured>();

export const isContainer = (schema: Schema): boolean =>
  ["object", "array", "record", "tuple"].includes(defOf(schema).type);

/** Each schema is measured once, however many endpoints reach it. */
export function reachOf(schema: Schema): Reach {
  if (!measured.has(schema))
    for (const group of groupsFrom(schema, childrenOf, (each) => measured.has(each))) measure(group);
  return measured.get(schema) as Measured;
}

function measure(group: readonly Schema[]): void {
  const [first] = group as [Schema];
  const children = group.flatMap(childrenOf);
  const known = children.flatMap((child) => measured.get(child) ?? []);
  const cycle = known.length < children.length ? group.length : 0;
  const levels = highest(known.map((child) => child.levels)) + Number(group.some(isContainer));
  const weight = cycle > 0 ? CYCLE_WEIGHT : weightOf(first, known);
  const deep = cycle > 0 || levels > MOST_LEVELS || weight > MOST_WEIGHT;
  const members = group.map((schema) => ({
    schema,
    own: { cycle, deep, levels, weight, leastDepth: Infinity },
  }));
  for (const { schema, own } of members) measured.set(schema, own);
  // On a cycle, each way out that is found may shorten the others.
  for (let moved = true; moved; ) {
    moved = false;
    for (const { schema, own } of members) {
      const depth = leastDepthOf(schema);
      moved ||= cycle > 0 && depth < own.leastDepth;
      own.leastDepth = depth;
    }
  }
}

const highest = (numbers: readonly number[]) => numbers.reduce((a, b) => Math.max(a, b), 0);

function weightOf(schema: Schema, children: readonly Measured[]): number {
  const { type } = defOf(schema);
  const weights = children.map(({ weight }) => weight);
  if (type === "union") return highest(weights);
  const sum = weights.reduce((a, b) => a + b, 0) || 1;
  return type === "array" || type === "record" ? sum * LIST_WEIGHT : sum;
}

function leastDepthOf(schema: Schema): number {
  const def = defOf(schema);
  const depthsOf = (children: readonly Schema[]) =>
    children.map((child) => measured.get(child)?.leastDepth ?? 0);
  switch (def.type) {
    case "never":
      return Infinity;
    case "optional":
    case "default":
    case "prefault":
    case "nullable":
      return 0;
    case "union":
      return Math.min(...depthsOf(def.options));
    case "object":
      return 1 + highest(depthsOf(Object.values(def.shape).filter((field) => !isOmissible(field))));
    case "array":
      return 1 + highest(depthsOf(sizeOf(schema).min > 0 ? [def.element] : []));
    case "record":
      return (
        1 +
        highest(
          depthsOf(def.keyType._zod.values && !("partial" in def && def.partial) ? [def.valueType] : []),
        )
      );
    case "tuple":
      return 1 + highest(depthsOf(def.items));
    default:
      return highest(depthsOf(childrenOf(schema)));
  }
}
