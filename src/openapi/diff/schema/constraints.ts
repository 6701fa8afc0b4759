import { isAcceptedFile } from "../media-types.js";
import { all, breaking, type Check, differs, doubted } from "./check.js";
import { type Comparison, describeChange, nowLimited } from "./comparison.js";
import { compareFields, compareItems } from "./members.js";
import { isApart } from "./overlap.js";
import { compareSpelledBounds } from "./spelled.js";
import { isLooser, type Opaque, type Type, type ValueSet, whole } from "./value-set.js";
import { isMultiple, isScalar } from "./values.js";

const measures: Partial<Record<Type, string>> = {
  string: " length",
  array: " number of items",
  object: " number of fields",
};
const widerFormats = new Map([["uri", "uri-reference"]]);
/** What any number is taken to fit. */
const widestFormats = new Set(["int64", "double", "unix-time"]);
const INT32_LIMIT = 2 ** 31;

/** Whether a set that is sent meets each constraint of one that is accepted, of the same type. */
export function compareConstraints(comparison: Comparison, sent: ValueSet, accepted: ValueSet): Check[] {
  // A listed scalar has been tried against the bounds and patterns themselves.
  const steps = sent.values && isScalar(sent) ? stepsForValue : stepsForSet;
  return steps.flatMap((step) => step(comparison, sent, accepted));
}

const stepsForValue = [compareFormats, compareSpelledBounds, compareExclusions, compareOpaque];
const stepsForSet = [compareBounds, compareMultiples, comparePatterns, compareContent, ...stepsForValue];

function compareBounds(comparison: Comparison, sent: ValueSet, accepted: ValueSet): Check[] {
  const ends = (["min", "max"] as const).filter(
    (end) => isLooser(end, sent[end], accepted[end]) && !isImplied(end, sent, accepted),
  );
  return ends.map((end) => {
    const show = ({ [end]: { value, exclusive } }: ValueSet) =>
      value === whole[sent.type][end].value ? undefined : `${value}${exclusive ? " (exclusive)" : ""}`;
    const name = `${end}imum${measures[sent.type] ?? ""}`;
    return differs(breaking, describeChange(comparison, name, show(sent), show(accepted)));
  });
}

/** A number with no bound still fits its format, or else 64 bits. So the bounds of `z.int()` change nothing. */
function isImplied(end: "min" | "max", sent: ValueSet, accepted: ValueSet): boolean {
  const limit = sent.formats.includes("int32")
    ? INT32_LIMIT - Number(end === "max")
    : Number.MAX_SAFE_INTEGER;
  return !Number.isFinite(sent[end].value) && accepted[end].value * Math.sign(sent[end].value) >= limit;
}

function compareMultiples(comparison: Comparison, sent: ValueSet, accepted: ValueSet): Check[] {
  const steps = sent.integer ? [1, ...sent.multiples] : sent.multiples;
  if (accepted.multiples.every((divisor) => steps.some((step) => isMultiple(step, divisor)))) return [];
  return [
    differs(breaking, describeChange(comparison, "step", listed(sent.multiples), listed(accepted.multiples))),
  ];
}

function comparePatterns(comparison: Comparison, sent: ValueSet, accepted: ValueSet): Check[] {
  const sources = ({ patterns }: ValueSet) => patterns.map(({ source }) => `/${source}/`);
  const [ours, theirs] = [sources(sent), sources(accepted)];
  if (theirs.every((source) => ours.includes(source))) return [];
  const change = describeChange(comparison, "pattern", listed(ours), listed(theirs));
  return [
    ours.length === 0 ? differs(breaking, change) : doubted(change, "patterns are compared only as text"),
  ];
}

function compareFormats(comparison: Comparison, sent: ValueSet, accepted: ValueSet): Check[] {
  // The receiver has listed the very values that it takes.
  if (accepted.values || accepted.formats.every((format) => hasFormat(sent, format))) return [];
  return [
    differs(breaking, describeChange(comparison, "format", listed(sent.formats), listed(accepted.formats))),
  ];
}

function hasFormat({ type, formats, integer, min, max, values }: ValueSet, format: string): boolean {
  if (type === "number" && widestFormats.has(format)) return true;
  if (formats.some((own) => own === format || widerFormats.get(own) === format)) return true;
  if (format !== "int32") return false;
  if (values) return [...values.values()].every((value) => value === (Number(value) | 0));
  return integer && min.value >= -INT32_LIMIT && max.value < INT32_LIMIT;
}

function compareContent(comparison: Comparison, sent: ValueSet, accepted: ValueSet): Check[] {
  if (sent.type === "object") return compareFields(comparison.ofFields, sent, accepted);
  if (sent.type === "array") {
    const unique = accepted.unique && !sent.unique && sent.max.value > 1;
    const items = compareItems(comparison, sent, accepted);
    return unique ? [differs(breaking, `${nowLimited(comparison)} needs unique items`), ...items] : items;
  }
  // 3.0 has no way to say what a file holds, so silence is no change.
  const [ours, theirs] = [sent.notes.contentMediaType, accepted.notes.contentMediaType];
  if (typeof ours !== "string" || typeof theirs !== "string") return [];
  if (isAcceptedFile(ours.toLowerCase(), [theirs.toLowerCase()])) return [];
  return [differs(breaking, describeChange(comparison, "media type", ours, theirs))];
}

/** What the receiver rules out must be apart from what is sent, or be ruled out by the sender too. */
function compareExclusions(comparison: Comparison, sent: ValueSet, accepted: ValueSet): Check[] {
  const near = accepted.excluded.filter((node) => !isApart(comparison, sent, comparison.schemas.of([node])));
  return near.map((node) =>
    doubted(
      'changed in a "not", or in a "oneOf" whose branches may overlap',
      "a value that fitted may be ruled out",
      sent.excluded.map((own) => comparison.exact.fits([node], [own])),
    ),
  );
}

function compareOpaque({ exact }: Comparison, sent: ValueSet, accepted: ValueSet): Check[] {
  const equal = (a: Opaque, b: Opaque) =>
    all(() =>
      a.schemas.flatMap((schema, index) => {
        const other = b.schemas.slice(index, index + 1);
        return [exact.fits([schema], other), exact.fits(other, [schema])];
      }),
    );
  return accepted.opaque.map((theirs) => {
    const alike = sent.opaque.filter(
      ({ keyword, literal }) => keyword === theirs.keyword && literal === theirs.literal,
    );
    const proofs = alike.map((ours) => equal(ours, theirs));
    return doubted(
      `changed in "${theirs.keyword}"`,
      "here that keyword is only compared for equality",
      proofs,
    );
  });
}

function listed(items: readonly (string | number)[]): string | undefined {
  return items.join(" and ") || undefined;
}
