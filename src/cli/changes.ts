import type { Change } from "../openapi/index.js";

/** Changes as lines for people, the breaking ones first. */
export function describeChanges(changes: readonly Change[]): string[] {
  const section = (title: string, breaking: boolean) => {
    const lines = changes
      .filter((change) => change.breaking === breaking)
      .map(({ operation, message }) => `  ${operation}: ${message}`);
    return lines.length > 0
      ? [`${lines.length} ${title} ${lines.length === 1 ? "change" : "changes"}:`, ...lines]
      : [];
  };
  return [...section("breaking", true), ...section("compatible", false)];
}
