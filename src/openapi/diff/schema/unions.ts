import { describeUnread } from "../finding.js";
import { all, any, at, breaking, type Check, differs, harmless } from "./check.js";
import { type Comparison, describeChange, nowAllowed, nowLimited } from "./comparison.js";
import { compareConstraints } from "./constraints.js";
import { tagsOf } from "./overlap.js";
import type { Schema } from "./schemas.js";
import { anyShapes, canonical, type Shape, types } from "./shape.js";
import { mayAllow } from "./values.js";

const mostValuesShown = 8;

/** Each shape that may be sent must fit one that is accepted. */
export function compareUnions(comparison: Comparison, sent: Schema, accepted: Schema): Check[] {
  const [sentUnread, acceptedUnread] = [unreadOf(sent), unreadOf(accepted)];
  const unread = describeUnread(...comparison.oldFirst(sentUnread, acceptedUnread));
  if (sentUnread !== acceptedUnread) return [differs(breaking, unread)];

  const checks =
    accepted === anyShapes ? [] : types.flatMap((type) => compareType(comparison, type, sent, accepted));
  if (comparison.flow === undefined) return checks;
  if (sentUnread !== undefined) checks.push(differs(harmless, unread));
  return [...checks, ...compareNotes(comparison, sent, accepted)];
}

function unreadOf(schema: Schema): string | undefined {
  return [...new Set(schema.flatMap(({ unread }) => unread))].sort().join(" and ") || undefined;
}

function compareType(comparison: Comparison, type: Shape["type"], sent: Schema, accepted: Schema): Check[] {
  const shapes = sent.filter((shape) => shape.type === type);
  if (shapes.length === 0) return [];
  const candidates = accepted.filter((shape) => shape.type === type);
  const typeChange = () => {
    const [before, after] = comparison.oldFirst(describeTypes(sent), describeTypes(accepted));
    const onlyNull = type === "null" && before !== "anything" && after !== "anything";
    return differs(
      breaking,
      onlyNull ? `${nowAllowed(comparison)} allows null` : `changed its type from ${before} to ${after}`,
    );
  };
  if (candidates.length === 0) return [typeChange()];
  if (type === "object" && shapes.length + candidates.length > 2)
    return compareVariants(comparison, shapes, candidates);
  return shapes.flatMap((shape) => {
    if (shape.values) return compareValues(comparison, shape, candidates);
    const wideEnough = candidates.filter(({ integer }) => shape.integer || !integer);
    return wideEnough.length === 0 ? [typeChange()] : [fitsAny(comparison, shape, wideEnough)];
  });
}

function isAnyType(schema: Schema): boolean {
  return types.every((type) => schema.some((shape) => shape.type === type && !shape.integer));
}

function describeTypes(schema: Schema): string {
  if (isAnyType(schema)) return "anything";
  const names = new Set(schema.map(({ type, integer }) => (integer ? "integer" : type)));
  return [...names].join(" or ") || "nothing";
}

/** Value by value, since each may be in another branch of a union. */
function compareValues(comparison: Comparison, sent: Shape, candidates: Schema): Check[] {
  return [...(sent.values ?? [])].map(([text, value]) => {
    const allowing = candidates.filter((candidate) => mayAllow(candidate, text, value));
    if (allowing.length === 0) return differs(breaking, `${nowAllowed(comparison)} allows ${text}`);
    const single = { ...sent, values: new Map([[text, value]]) };
    return any(allowing.map((candidate) => all(compareConstraints(comparison, single, candidate))));
  });
}

function fitsAny(comparison: Comparison, sent: Shape, candidates: Schema): Check {
  const open = candidates.filter(({ values }) => !values);
  if (open.length > 0)
    return any(open.map((candidate) => all(compareConstraints(comparison, sent, candidate))));
  const values = candidates.flatMap((candidate) => [...(candidate.values?.keys() ?? [])]);
  const shown = values.length > mostValuesShown ? `${values.length} values` : values.join(", ");
  return differs(breaking, `is ${nowLimited(comparison)} limited to ${shown}`);
}

/** Objects in a union are matched by their tags, so that a change is told of the variant that has it. */
function compareVariants(comparison: Comparison, shapes: Schema, candidates: Schema): Check[] {
  const tagged = candidates.map((shape) => ({ shape, tags: tagsOf(comparison.schemas, shape) }));
  return shapes.flatMap((sent) => {
    if (sent.values) return compareValues(comparison, sent, candidates);
    const own = [...tagsOf(comparison.schemas, sent)];
    const label = own.map(([name, value]) => `${name} is ${value}`).join(" and ");
    const matching = tagged.filter(({ tags }) =>
      own.every(([name, value]) => (tags.get(name) ?? value) === value),
    );
    if (matching.length === 0)
      return [differs(breaking, `${nowAllowed(comparison)} allows the variant where ${label}`)];
    const check = fitsAny(
      comparison,
      sent,
      matching.map(({ shape }) => shape),
    );
    return [
      own.length === 0 ? check : at(`(${own.map(([name, value]) => `${name}=${value}`).join()})`, [check]),
    ];
  });
}

function compareNotes(comparison: Comparison, sent: Schema, accepted: Schema): Check[] {
  const checks: Check[] = [];
  // A field that only one version declares is compared with what holds for any other field.
  if ([sent, accepted].some((schema) => schema.length === 0 || isAnyType(schema))) return checks;
  for (const [keyword, name, severity] of [
    ["default", "default", harmless],
    ["xml", "XML form", breaking],
  ] as const) {
    const [a, b] = [noteOf(sent, keyword), noteOf(accepted, keyword)];
    if (a !== b) checks.push(differs(severity, describeChange(comparison, name, a, b)));
  }
  const [was, is] = comparison.oldFirst(
    noteOf(sent, "deprecated") === "true",
    noteOf(accepted, "deprecated") === "true",
  );
  if (was !== is) checks.push(differs(harmless, `is ${is ? "now" : "no longer"} deprecated`));
  return checks;
}

function noteOf(schema: Schema, keyword: keyof Shape["notes"]): string | undefined {
  const value = schema.find(({ notes }) => notes[keyword] !== undefined)?.notes[keyword];
  return value === undefined ? undefined : canonical(value);
}
