import { type Code, reference } from "../code/code.js";
import { isFields } from "../source/node.js";

// The checks that JSON Schema has and zod lacks. Each is here twice: as the module's text, and to try examples with.

const ARE_DISTINCT = `(items: readonly unknown[]): boolean => {
  const sorted = (_: string, value: unknown) => {
    if (typeof value === "bigint") return \`\${value}n\`;
    if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  };
  return new Set(items.map((item) => JSON.stringify(item, sorted))).size === items.length;
}`;

function distinct(items: readonly unknown[]): boolean {
  const sorted = (_: string, value: unknown) => {
    if (typeof value === "bigint") return `${value}n`;
    return isFields(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  };
  return new Set(items.map((item) => JSON.stringify(item, sorted))).size === items.length;
}

export const areDistinct: Code = reference({
  name: "areDistinct",
  section: "helper",
  declared: "always",
  doc: "Whether no two items are equal, in whatever order their fields are.",
  code: { kind: "function", text: ARE_DISTINCT, value: distinct },
});

export const hasAtLeast = (count: number): Code => ({
  kind: "function",
  text: `(value) => Object.keys(value).length >= ${count}`,
  value: (value: object) => Object.keys(value).length >= count,
});

export const hasAtMost = (count: number): Code => ({
  kind: "function",
  text: `(value) => Object.keys(value).length <= ${count}`,
  value: (value: object) => Object.keys(value).length <= count,
});
