import type { Definition } from "../../endpoint/definition.js";
import type { Segment } from "../../endpoint/path.js";

const ORDER = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];

/** A URL's path as decoded segments, without the last slash. Undefined if an escape is broken. */
export function segmentsOf(url: string): string[] | undefined {
  // RFC 9112, section 3.2.2: a request may name its whole URL.
  const path = url.replace(/^https?:\/\/[^/?#]*/i, "").replace(/\/?([?#].*)?$/s, "");
  try {
    return path.split("/").slice(1).map(decodeURIComponent);
  } catch {
    return undefined;
  }
}

/** The methods that a path has. The framework's router finds endpoints; this only tells 405 from 404. */
export function methodsAt(definitions: readonly Definition[], url: string): string[] {
  const path = segmentsOf(url);
  if (!path || path.includes("")) return [];
  const found = new Set<string | undefined>();
  for (const { method, segments } of definitions) if (matches(segments, path)) found.add(method);
  return ORDER.filter((method) => found.has(method) || (method === "HEAD" && found.has("GET")));
}

function matches(template: readonly Segment[], path: readonly string[]): boolean {
  if (template.length !== path.length && template.at(-1)?.kind !== "rest") return false;
  return template.every((segment, index) => {
    const text = path[index] ?? "";
    if (segment.kind !== "capture") return segment.kind === "rest" || segment.text === text;
    const { before, after } = segment;
    return text.length > before.length + after.length && text.startsWith(before) && text.endsWith(after);
  });
}
