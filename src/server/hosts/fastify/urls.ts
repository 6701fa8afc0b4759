import type { Segment } from "../../../endpoint/path.js";

/** A capture's name for Fastify's router, which ends a name at "-" or ".". */
export const parameterOf = (name: string): string => name.replace(/\W/g, (char) => `_${char.charCodeAt(0)}_`);

const escapeColons = (text: string) => text.replaceAll(":", "::");

function patternOf(segment: Segment): string {
  if (segment.kind === "literal") return escapeColons(segment.text);
  if (segment.kind === "rest") return "*";
  const { before, name, after } = segment;
  // Without an expression to end it, what follows a parameter would join its name.
  return `${escapeColons(before)}:${parameterOf(name)}${after && `(^[^]+)${escapeColons(after)}`}`;
}

export const urlOf = (segments: readonly Segment[]): string => `/${segments.map(patternOf).join("/")}`;

/** A host's prefix as a path template. */
export const templateOf = (prefix: string): string =>
  prefix
    .replace(/\/$/, "")
    .replace(/::|:(\w+)(\([^/]*\))?/g, (_, name?: string) => (name ? `{${name}}` : ":"));
