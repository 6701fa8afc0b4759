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
  const visits = new Map<T, Visit<T>>();
  const open: Visit<T>[] = [];
  const enter = (node: T, caller?: Visit<T>) => {
    const visit = { node, caller, edges: edgesOf(node), followed: 0, index: open.length, low: open.length };
    visits.set(node, visit);
    open.push(visit);
    return visit;
  };
  for (const root of roots) {
    let visit: Visit<T> | undefined = visits.has(root) || done(root) ? undefined : enter(root);
    while (visit) {
      if (visit.followed < visit.edges.length) {
        const next = visit.edges[visit.followed++] as T;
        const seen = visits.get(next);
        if (seen) visit.low = Math.min(visit.low, seen.index);
        else if (!done(next)) visit = enter(next, visit);
        continue;
      }
      if (visit.caller) visit.caller.low = Math.min(visit.caller.low, visit.low);
      if (visit.low === visit.index) groups.push(open.splice(visit.index).reverse().map(close));
      visit = visit.caller;
    }
  }
  return groups;
}

interface Visit<T> {
  readonly node: T;
  readonly caller: Visit<T> | undefined;
  readonly edges: readonly T[];
  followed: number;
  /** Its place among the open visits, and the lowest place that it reaches. */
  index: number;
  low: number;
}

const CLOSED = 2 ** 30 - 1;

function close<T>(visit: Visit<T>): T {
  visit.index = CLOSED;
  return visit.node;
}

export const isCycle = <T>(group: readonly T[], edgesOf: (node: T) => readonly T[]): boolean =>
  group.length > 1 || group.some((node) => edgesOf(node).includes(node));
