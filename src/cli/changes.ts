import type { CausedChange } from "../openapi/diff/documents.js";

/** How many operations are named for one cause. */
const NAMED = 3;

const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Changes as lines for people, the breaking ones first. Each cause is told once, unless `all` are wanted. */
export function describeChanges(changes: readonly CausedChange[], all = false): string[] {
  const section = (title: string, breaking: boolean) => {
    const own = changes.filter((change) => change.breaking === breaking);
    const groups = all ? own.map((change): Group => [change]) : byCause(own);
    return groups.length > 0
      ? [`${counted(groups.length, `${title} change`)}:`, ...groups.flatMap(describe)]
      : [];
  };
  return [...section("breaking", true), ...section("compatible", false)];
}

type Group = [CausedChange, ...CausedChange[]];

function byCause(changes: readonly CausedChange[]): Group[] {
  const groups = new Map<string, Group>();
  for (const change of changes) {
    const group = groups.get(change.cause);
    if (group) group.push(change);
    else groups.set(change.cause, [change]);
  }
  return [...groups.values()];
}

function describe(group: Group): string[] {
  const operations = [...new Set(group.map(({ operation }) => operation))];
  if (operations.length === 1 && group.length <= NAMED)
    return group.map(({ operation, message }) => `  ${operation}: ${message}`);
  const [{ cause, message }] = group;
  const others = operations.length > NAMED ? ` and ${operations.length - NAMED} more` : "";
  return [
    `  ${group.every((change) => change.message === message) ? message : cause}`,
    `    in ${counted(operations.length, "operation")}: ${operations.slice(0, NAMED).join(", ")}${others}`,
  ];
}
