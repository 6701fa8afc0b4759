import { isCycle, stronglyConnected } from "../graph.js";
import { loosened } from "../note.js";
import { childrenOf, peersOf, type Shape, type Traits } from "./shape.js";

const isKnown = (shape: Shape) => shape.traits !== undefined;

/** The first call for a shape reads all that it reaches. After that, following aliases always ends. */
export function traitsOf(root: Shape): Traits {
  if (root.traits) return root.traits;
  for (const group of stronglyConnected([root], childrenOf, isKnown)) {
    const recursive = isCycle(group, childrenOf);
    if (recursive) cutEndlessUnions(group);
    const traits = { recursive, directed: false, shadowing: false };
    for (const shape of group) addTraits(shape, traits);
    for (const shape of group) shape.traits = traits;
  }
  return traitsOf(root);
}

function addTraits(shape: Shape, traits: { directed: boolean; shadowing: boolean }): void {
  for (const child of childrenOf(shape)) {
    if (child.traits?.directed) traits.directed = true;
    if (child.traits?.shadowing) traits.shadowing = true;
  }
  if (shape.type.kind !== "object") return;
  shape.type.fields.forEach(({ shape: { about }, required }, key) => {
    if (about.readOnly || about.writeOnly || (about.default && !required)) traits.directed = true;
    if (!required && key in Object.prototype) traits.shadowing = true;
  });
}

/** A union that is its own option would never finish with a value. */
function cutEndlessUnions(group: readonly Shape[]): void {
  const loops = stronglyConnected(group, peersOf, isKnown).filter((each) => isCycle(each, peersOf));
  for (const shape of loops.flat()) {
    shape.type = { kind: "unknown" };
    shape.notes.push(loosened(shape.node, "a schema that is its own option takes any value"));
  }
}
