/**
 * Tarjan's algorithm, with a stack of its own because a chain of schemas can be very long. Gives the
 * groups of nodes that reach each other, each group after those that it needs. It skips what is `done`.
 */
export function stronglyConnected<T>(
  roots: Iterable<T>,
  edgesOf: (node: T) => readonly T[],
  done: (node: T) => boolean = () => false,
): T[][] {
  const groups: T[][] = [];
  const marks = new Map<T, { index: number; low: number }>();
  const open: T[] = [];
  const enter = (node: T) => {
    const mark = { index: open.push(node) - 1, low: open.length - 1 };
    marks.set(node, mark);
    return { mark, edges: edgesOf(node).values() };
  };
  for (const root of roots) {
    const path = marks.has(root) || done(root) ? [] : [enter(root)];
    for (let step = path.at(-1); step; step = path.at(-1)) {
      const { mark } = step;
      const next = step.edges.next();
      if (!next.done) {
        const seen = marks.get(next.value);
        if (seen) mark.low = Math.min(mark.low, seen.index);
        else if (!done(next.value)) path.push(enter(next.value));
        continue;
      }
      path.pop();
      const caller = path.at(-1)?.mark;
      if (caller) caller.low = Math.min(caller.low, mark.low);
      if (mark.low < mark.index) continue;
      const group = open.splice(mark.index).reverse();
      for (const node of group) marks.set(node, { index: Infinity, low: Infinity });
      groups.push(group);
    }
  }
  return groups;
}

export const isCycle = <T>(group: readonly T[], edgesOf: (node: T) => readonly T[]): boolean =>
  group.length > 1 || group.some((node) => edgesOf(node).includes(node));
