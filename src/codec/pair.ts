import { util } from "zod/v4/core";

// While a value is encoded, each converted piece is held in both its forms: a refinement on the
// object around it must see the Date, and the wire must get the string.

const PAIR = /* @__PURE__ */ Symbol();

export const pair = (value: unknown, wire: unknown): object => ({ [PAIR]: { value, wire } });

export const isPair = (tree: unknown): tree is { [PAIR]: Record<string, unknown> } =>
  typeof tree === "object" && tree !== null && PAIR in tree;

/** A copy of a tree with one side of each pair in it. */
export function sideOf(tree: unknown, side: "value" | "wire"): unknown {
  if (typeof tree !== "object" || tree === null) return tree;
  if (isPair(tree)) return tree[PAIR][side];
  // It writes itself, and a copy would lose the method.
  if (typeof (tree as { toJSON?: unknown }).toJSON === "function") return tree;
  if (Array.isArray(tree)) return tree.map((item) => sideOf(item, side));
  if (!util.isPlainObject(tree)) return tree;
  return Object.fromEntries(Object.entries(tree).map(([key, field]) => [key, sideOf(field, side)]));
}

/** One side of an item if it is a pair, without looking inside it. */
export const unpaired = (item: unknown, side: "value" | "wire"): unknown =>
  isPair(item) ? item[PAIR][side] : item;
