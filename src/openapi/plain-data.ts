/** Plain data that shares nothing: references become text, and what is undefined goes. */
export function toPlainData(document: unknown): unknown {
  return JSON.parse(
    JSON.stringify(document, (_, value: unknown) => (typeof value === "bigint" ? String(value) : value)),
  );
}
