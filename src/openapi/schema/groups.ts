interface Visit<T> {
  readonly node: T;
  readonly index: number;
  readonly untried: T[];
  /** The earliest open node that this one is known to reach. */
  low: number;
}

/**
 * The nodes that a root reaches, in groups whose members all reach each other. A group comes after all that it
 * leads to. This is Tarjan's algorithm with a stack of its own, since a path can be as long as the API is large.
 */
export function groupsFrom<T>(root: T, childrenOf: (node: T) => T[], isKnown: (node: T) => boolean): T[][] {
  const groups: T[][] = [];
  /** A node's place in `open`, or Infinity once it has its group. */
  const indexes = new Map<T, number>();
  const open: T[] = [];
  const path: Visit<T>[] = [];
  const enter = (node: T) => {
    const index = open.push(node) - 1;
    indexes.set(node, index);
    path.push({ node, index, low: index, untried: childrenOf(node).filter((child) => !isKnown(child)) });
  };
  if (!isKnown(root)) enter(root);
  for (let visit = path.at(-1); visit; visit = path.at(-1)) {
    const child = visit.untried.pop();
    if (child !== undefined) {
      if (indexes.has(child)) visit.low = Math.min(visit.low, indexes.get(child) ?? Infinity);
      else enter(child);
      continue;
    }
    path.pop();
    const parent = path.at(-1);
    if (parent) parent.low = Math.min(parent.low, visit.low);
    if (visit.low < visit.index) continue;
    const group = open.splice(visit.index).reverse();
    for (const member of group) indexes.set(member, Infinity);
    groups.push(group);
  }
  return groups;
}
