import type { Node } from "../node.js";
import { breaking, type Check, differs } from "./check.js";
import { type Comparison, describeChange } from "./comparison.js";
import type { Shape, SpelledBound } from "./shape.js";

// JSON Schema has no bounds for a date or a bigint, which travel as strings, so `toOpenApi` writes extensions.

const keywords = [
  { keyword: "x-minimum", end: "min", exclusive: false },
  { keyword: "x-maximum", end: "max", exclusive: false },
  { keyword: "x-exclusive-minimum", end: "min", exclusive: true },
  { keyword: "x-exclusive-maximum", end: "max", exclusive: true },
] as const;

/** Others may use these names for something else, so what isn't a string is passed over. */
export function readSpelledBounds({ fields }: Node): SpelledBound[] {
  return keywords.flatMap(({ keyword, end, exclusive }) => {
    const text = fields[keyword];
    return typeof text === "string" ? [{ end, exclusive, text }] : [];
  });
}

export function compareSpelledBounds(comparison: Comparison, sent: Shape, accepted: Shape): Check[] {
  const unmet = accepted.spelled.filter((theirs) => !sent.spelled.some((ours) => implies(ours, theirs)));
  return unmet.map((theirs) => {
    const ours = sent.spelled.find(({ end }) => end === theirs.end);
    return differs(
      breaking,
      describeChange(comparison, `${theirs.end}imum`, ours && show(ours), show(theirs)),
    );
  });
}

function implies(own: SpelledBound, other: SpelledBound): boolean {
  if (own.end !== other.end) return false;
  const [ours, theirs] = [magnitudeOf(own), magnitudeOf(other)];
  if (own.text === other.text || ours === theirs) return own.exclusive || !other.exclusive;
  return own.end === "min" ? ours > theirs : ours < theirs;
}

const magnitudeOf = ({ text }: SpelledBound) => (/^-?\d+$/.test(text) ? BigInt(text) : Date.parse(text));

const show = ({ text, exclusive }: SpelledBound) => (exclusive ? `${text} (exclusive)` : text);
