import { util } from "zod/v4/core";

// While a value is encoded, each converted piece is held in both its forms: a refinement on the
// object around it must see the Date, and the wire must get the string.

// A plain object under a symbol, because that is what zod's intersections can merge.
const PAIR = Symbol();

export const pair = (value: unknown, wire: unknown): object => ({ [PAIR]: { value, wire } });

/** A copy of a tree with one side of each pair in it. */
export function sideOf(tree: unknown, side: "value" | "wire"): unknown {
  if (typeof tree !== "object" || tree === null) return tree;
  if (PAIR in tree) return (tree[PAIR] as Record<string, unknown>)[side];
  if (Array.isArray(tree)) return tree.map((item) => sideOf(item, side));
  if (!util.isPlainObject(tree)) return tree;
  return Object.fromEntries(Object.entries(tree).map(([key, field]) => [key, sideOf(field, side)]));
}

/** The wire's side of one item, without looking inside it. */
export function wireOfPair(item: unknown): unknown {
  return typeof item === "object" && item !== null && PAIR in item ? sideOf(item, "wire") : item;
}
