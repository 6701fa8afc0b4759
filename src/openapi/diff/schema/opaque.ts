import type { Node } from "../node.js";
import { canonical, type Opaque, type Type } from "./value-set.js";

/** Keywords that are not reasoned about, each first in a group with those that it depends on. */
const groups: readonly { type?: Type; keywords: readonly [string, ...string[]] }[] = [
  { keywords: ["if", "then", "else"] },
  { type: "array", keywords: ["contains", "minContains", "maxContains"] },
  { type: "array", keywords: ["unevaluatedItems", "prefixItems"] },
  { type: "object", keywords: ["patternProperties", "additionalProperties"] },
  { type: "object", keywords: ["dependentSchemas"] },
  { type: "object", keywords: ["dependentRequired"] },
  { type: "string", keywords: ["contentSchema"] },
];

export function opaqueKeywords(node: Node, type: Type): Opaque[] {
  const present = groups.filter((group) => (group.type ?? type) === type && node.has(group.keywords[0]));
  return present.map(({ keywords }) => opaque(node, keywords));
}

/** Keywords taken apart into their subschemas, which may hold `$ref`s, and all else about them. */
export function opaque(node: Node, keywords: readonly [string, ...string[]]): Opaque {
  const parts = keywords
    .filter((keyword) => node.has(keyword))
    .map((keyword) => ({ keyword, ...split(node, keyword) }));
  return {
    keyword: keywords[0],
    literal: canonical(parts.map(({ keyword, literal }) => [keyword, literal])),
    schemas: parts.flatMap(({ schemas }) => schemas),
  };
}

function split(node: Node, keyword: string): { literal: unknown; schemas: Node[] } {
  switch (keyword) {
    case "minContains":
    case "maxContains":
    case "dependentRequired":
    case "pattern":
      return { literal: node.fields[keyword], schemas: [] };
    case "anyOf":
    case "oneOf":
    case "prefixItems":
      return { literal: node.list(keyword)?.length, schemas: node.children(keyword) };
    case "patternProperties":
    case "dependentSchemas":
      return sorted(node.entries(keyword));
    case "additionalProperties":
      return { literal: sorted(node.entries("properties")).literal, schemas: node.optional(keyword) };
    default:
      return { literal: null, schemas: node.optional(keyword) };
  }
}

export function sorted(entries: [string, Node][]): { literal: string[]; schemas: Node[] } {
  const inOrder = entries.toSorted(([a], [b]) => (a < b ? -1 : 1));
  return { literal: inOrder.map(([name]) => name), schemas: inOrder.map(([, schema]) => schema) };
}
