import { breaking, type Check, differs } from "./check.js";
import { type Comparison, describeChange } from "./comparison.js";
import type { SpelledBound, ValueSet } from "./value-set.js";

/** Whether the date or bigint that is sent keeps within each bound of the one that is accepted. */
export function compareSpelledBounds(comparison: Comparison, sent: ValueSet, accepted: ValueSet): Check[] {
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
