import { toPointer } from "../../codec/mismatch.js";
import { childrenOf, contains, defOf, type Schema } from "../../codec/schema.js";
import { examplesOf, noExample, unlessNoExample } from "./examples.js";
import { among, type Values } from "./fast-check.js";
import { mayFit } from "./fit.js";
import { sift } from "./sift.js";
import { sourcesOf } from "./sources.js";

/** Where a schema is used, and what its values are for. */
export interface ValueOrigin {
  /** For an error. */
  readonly place: string;
  /** Of the part or the field, which suggests what a value looks like. */
  readonly name: string;
  /** Whether values should look real, and be examples where there are any. If not, they are varied. */
  readonly plausible: boolean;
  readonly path?: readonly string[];
}

/** How many containers of a recursive schema are nested: the first of these that allows a value. */
const DEPTHS = [4, 8, 16];
const CONTAINERS = ["object", "array", "record", "tuple"];

/** Valid values that a sender may pass for a schema. Throws NO_EXAMPLE if none can be found. */
export function valuesOf(schema: Schema, origin: ValueOrigin): Values {
  const values = enter(schema, origin);
  if (values) return values;
  throw failure(schema, origin);
}

function enter(schema: Schema, origin: ValueOrigin): Values | undefined {
  if (defOf(schema).type === "never") return undefined;
  for (const depth of isRecursive(schema) ? DEPTHS : [Infinity]) {
    const values = remembered(schema, origin, depth);
    if (values) return values;
  }
  throw failure(schema, origin);
}

function build(schema: Schema, origin: ValueOrigin, depth: number): Values | undefined {
  const recursive = isRecursive(schema);
  const left = depth - Number(CONTAINERS.includes(defOf(schema).type));
  const examples = among(examplesOf(schema));
  const sifted = (plausible: boolean) => {
    const of = (child: Schema, key?: string) => {
      const { place, name, path = [] } = origin;
      const inner = { place, plausible, name: key ?? name, path: key === undefined ? path : [...path, key] };
      return recursive && isRecursive(child) ? remembered(child, inner, left) : enter(child, inner);
    };
    const generated = () => (left < 0 ? [] : sourcesOf(schema, origin.name, { plausible, recursive, of }));
    // An example also stands in for whatever inside it can't be generated.
    const sources = examples.length > 0 ? [...examples, ...unlessNoExample(generated)] : generated();
    return sift(sources, (value) => mayFit(schema, value), origin.plausible);
  };
  if (origin.plausible && examples[0]) return examples[0];
  // A refinement may rule out all that looks usual.
  return (
    sifted(origin.plausible) ??
    (origin.plausible && childrenOf(schema).length > 0 ? sifted(false) : undefined)
  );
}

const built = new WeakMap<Schema, Map<string, Values | undefined>>();

/** A schema would otherwise be built once for each way to reach it, and building one samples it. */
function remembered(schema: Schema, origin: ValueOrigin, depth: number): Values | undefined {
  const known = built.get(schema) ?? new Map<string, Values | undefined>();
  built.set(schema, known);
  const key = `${origin.plausible} ${depth} ${origin.name}`;
  if (known.has(key)) return known.get(key);
  // A union may lead back to itself through no container.
  known.set(key, undefined);
  try {
    return known.set(key, build(schema, origin, depth)).get(key);
  } catch (error) {
    known.delete(key);
    throw error;
  }
}

const recursion = new WeakMap<Schema, boolean>();

function isRecursive(schema: Schema): boolean {
  const recursive =
    recursion.get(schema) ??
    childrenOf(schema).some((child) => contains(child, (def) => def === defOf(schema)));
  recursion.set(schema, recursive);
  return recursive;
}

const failure = (schema: Schema, { place, path = [] }: ValueOrigin) =>
  noExample(path.length > 0 ? `${toPointer(path)} of ${place}` : place, schema);
