import { toPointer } from "../../codec/mismatch.js";
import { childrenOf, defOf, isOmissible, type Schema, variantsOf } from "../../codec/schema.js";
import type { Walk } from "./containers.js";
import { examplesOf, noExample, unlessNoExample } from "./examples.js";
import { among, type Values } from "./fast-check.js";
import { mayFit } from "./fit.js";
import { isContainer, reachOf } from "./reach.js";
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

/**
 * How many containers of a deep schema are nested before only what is required goes on: the first of these that
 * allows a value. Where many schemas reach each other, each level makes a value many times larger.
 */
const depthsFor = (cycle: number) => (cycle > 200 ? [2, 4] : [4, 8]);
/** No server reads a value that is nested further. */
const DEEPEST = 128;

/** Valid values that a sender may pass for a schema. Throws NO_EXAMPLE if none can be found. */
export function valuesOf(schema: Schema, origin: ValueOrigin): Values {
  const values = enter(schema, origin);
  if (values) return values;
  throw failure(schema, origin);
}

function enter(schema: Schema, origin: ValueOrigin): Values | undefined {
  if (defOf(schema).type === "never") return undefined;
  const { deep, cycle } = reachOf(schema);
  for (const depth of deep ? depthsFor(cycle) : [Infinity]) {
    const values = remembered(schema, origin, depth);
    if (values) return values;
  }
  throw failure(schema, origin);
}

function build(schema: Schema, origin: ValueOrigin, depth: number): Values | undefined {
  const { deep, leastDepth } = reachOf(schema);
  const examples = among(examplesOf(schema));
  const sifted = (plausible: boolean) => {
    const generated = () =>
      deep && leastDepth > DEEPEST
        ? []
        : sourcesOf(schema, origin.name, walkOf(schema, { ...origin, plausible }, depth));
    // An example also stands in for whatever inside it can't be generated.
    const sources = examples.length > 0 ? [...examples, ...unlessNoExample(generated)] : generated();
    if (examples.length === 0 && sources[0] && fitsAsItsParts(schema)) return sources[0];
    return sift(sources, (value) => mayFit(schema, value), origin.plausible);
  };
  if (origin.plausible && examples[0]) return examples[0];
  // A refinement may rule out all that looks usual.
  return (
    sifted(origin.plausible) ??
    (origin.plausible && childrenOf(schema).length > 0 ? sifted(false) : undefined)
  );
}

/** To test such a value again would cost its size at each level of its depth. */
function fitsAsItsParts(schema: Schema): boolean {
  const def = defOf(schema);
  const scalarsOf = (inner: Schema) => variantsOf(inner).filter((variant) => variant.def.type !== "object");
  if (def.checks?.length) return false;
  if (def.type === "array") return scalarsOf(def.element).length === 0 && !isOmissible(def.element);
  // Two scalars may look alike on the wire, and only one option of a `z.xor` may fit.
  if (def.type === "union")
    return "discriminator" in def || (def.inclusive !== false && scalarsOf(schema).length < 2);
  return ["object", "optional", "nullable", "lazy"].includes(def.type);
}

function walkOf(schema: Schema, { place, name, plausible, path = [] }: ValueOrigin, depth: number): Walk {
  const { deep } = reachOf(schema);
  const left = Math.max(0, depth - Number(isContainer(schema)));
  const isLimited = (child: Schema) => deep && reachOf(child).deep;
  const of: Walk["of"] = (child, key) => {
    const inner = { place, plausible, name: key ?? name, path: key === undefined ? path : [...path, key] };
    return isLimited(child) ? remembered(child, inner, left) : enter(child, inner);
  };
  const depthOf = (child: Schema) => (isLimited(child) ? reachOf(child).leastDepth : 0);
  // A mock does without what it can't make. A contract check says what it would leave untested.
  const ifPossible: Walk["of"] = (child, key) =>
    plausible ? unlessNoExample(() => [of(child, key)])[0] : of(child, key);
  return {
    plausible,
    recursive: deep,
    of,
    ifRoom: (child, key) => (depthOf(child) <= left ? ifPossible(child, key) : undefined),
    someOf(options) {
      const room = Math.max(left, Math.min(...options.map(depthOf)));
      const affordable = options.filter((option) => depthOf(option) <= room);
      const found = affordable.flatMap((option) => ifPossible(option) ?? []);
      // Asked again, an option says why it has no value.
      return found.length > 0 ? found : affordable.flatMap((option) => of(option) ?? []);
    },
  };
}

const built = new WeakMap<Schema, Map<string, Values | undefined>>();

/** A schema would otherwise be built once for each way to reach it, and building one samples it. */
function remembered(schema: Schema, origin: ValueOrigin, depth: number): Values | undefined {
  const known = built.get(schema) ?? new Map<string, Values | undefined>();
  built.set(schema, known);
  const isNameless = variantsOf(schema).every(({ def }) => def.type === "object");
  const key = `${origin.plausible} ${depth} ${isNameless ? "" : origin.name}`;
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

const failure = (schema: Schema, { place, path = [] }: ValueOrigin) =>
  noExample(path.length > 0 ? `${toPointer(path)} of ${place}` : place, schema);
