import { isCycle, stronglyConnected } from "../graph.js";
import { loosened } from "../note.js";
import { childrenOf, peersOf, type Shape } from "./shape.js";

/** What follows from all that a shape contains. */
export interface Traits {
  readonly recursive: boolean;
  /** Whether it differs between a request and a response. */
  readonly directed: boolean;
  /** Whether it has a field such as `constructor`, which the compiler finds in every object literal. */
  readonly shadowing: boolean;
}

const known = new WeakMap<Shape, Traits>();

/** The first call for a shape reads all that it reaches. After that, following aliases always ends. */
export function traitsOf(root: Shape): Traits {
  for (const group of known.has(root)
    ? []
    : stronglyConnected([root], childrenOf, (shape) => known.has(shape))) {
    const recursive = isCycle(group, childrenOf);
    if (recursive) cutEndlessUnions(group);
    const directed = group.some(
      (shape) => hasDirectedField(shape) || childrenOf(shape).some((child) => known.get(child)?.directed),
    );
    const shadowing = group.some(
      (shape) => hasShadowingField(shape) || childrenOf(shape).some((child) => known.get(child)?.shadowing),
    );
    for (const shape of group) known.set(shape, { recursive, directed, shadowing });
  }
  return known.get(root) as Traits;
}

const hasShadowingField = ({ type }: Shape): boolean =>
  type.kind === "object" &&
  [...type.fields].some(([key, { required }]) => !required && key in Object.prototype);

const hasDirectedField = ({ type }: Shape): boolean =>
  type.kind === "object" &&
  [...type.fields.values()].some(
    ({ shape: { about }, required }) => about.readOnly || about.writeOnly || (about.default && !required),
  );

/** A union that is its own option would never finish with a value. */
function cutEndlessUnions(group: readonly Shape[]): void {
  const loops = stronglyConnected(group, peersOf, (shape) => known.has(shape)).filter((each) =>
    isCycle(each, peersOf),
  );
  for (const shape of loops.flat()) {
    shape.type = { kind: "unknown" };
    shape.notes.push(loosened(shape.node, "a schema that is its own option takes any value"));
  }
}
