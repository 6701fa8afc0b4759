import { Mismatch } from "../../codec/mismatch.js";
import type { Fields } from "../wire/message.js";
import { formDecode, pairsOf } from "./url-encoding.js";

// OpenAPI defines one level of brackets. More levels nest, and a list repeats its parameter.

interface Tree {
  [key: string]: Tree | string[] | undefined;
}

export function readDeepObject(fields: Fields, name: string, maxDepth: number): Tree | undefined {
  let root: Tree | undefined;
  for (const [field, values] of fields) {
    if (!field.startsWith(`${name}[`)) continue;
    const keys = field.slice(name.length + 1, -1).split("][");
    if (!field.endsWith("]") || keys.some(hasBracket)) throw new Mismatch(`Expected ${name}[field]=value`);
    if (keys.length > maxDepth) throw new Mismatch(`Nested more than ${maxDepth} levels deep`);
    // Many clients end the name of a list with [].
    if (keys.length > 1 && keys.at(-1) === "") keys.pop();
    root ??= Object.create(null) as Tree;
    insert(root, keys, values.map(formDecode));
  }
  return root;
}

function insert(tree: Tree, [key = "", ...deeper]: string[], values: string[]): void {
  const isLeaf = deeper.length === 0;
  const node = (tree[key] ??= isLeaf ? [] : (Object.create(null) as Tree));
  if (Array.isArray(node) !== isLeaf) throw new Mismatch("A field is both a value and an object");
  if (Array.isArray(node)) tree[key] = node.concat(values);
  else insert(node, deeper, values);
}

export function deepObjectPairs(name: string, wire: unknown): string[] {
  if (typeof wire !== "object" || wire === null || Array.isArray(wire)) return pairsOf(name, wire);
  return Object.entries(wire).flatMap(([key, field]) => {
    if (key === "" || hasBracket(key))
      throw new Mismatch("A field's name can't be empty or contain a bracket");
    return deepObjectPairs(`${name}[${key}]`, field);
  });
}

const hasBracket = (key: string) => /[[\]]/.test(key);
