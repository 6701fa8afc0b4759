import { describeUnread } from "../change.js";
import { any, at, breaking, type Check, differs, harmless } from "./check.js";
import { type Comparison, isText, nowAllowed, nowLimited } from "./comparison.js";
import { compareNotes } from "./notes.js";
import type { Union } from "./schemas.js";
import { anyValue, types, type ValueSet } from "./value-set.js";
import { mayAllow } from "./values.js";
import { counterparts, possibleFor, variantOf } from "./variants.js";

const mostValuesShown = 8;

/** Each set that may be sent must fit one that is accepted. */
export function compareUnions(comparison: Comparison, sent: Union, accepted: Union): Check[] {
  const [sentUnread, acceptedUnread] = [unreadOf(sent), unreadOf(accepted)];
  const unread = describeUnread(...comparison.oldFirst(sentUnread, acceptedUnread));
  if (sentUnread !== acceptedUnread) return [differs(breaking, unread)];

  const checks =
    accepted === anyValue ? [] : types.flatMap((type) => compareType(comparison, type, sent, accepted));
  if (comparison.flow === undefined) return checks;
  if (sentUnread !== undefined) checks.push(differs(harmless, unread));
  // A field that only one version declares is compared with what holds for any other field.
  const isDeclaredInBoth = [sent, accepted].every((schema) => schema.length > 0 && !isAnyType(schema));
  return isDeclaredInBoth ? [...checks, ...compareNotes(comparison, sent, accepted)] : checks;
}

function unreadOf(schema: Union): string | undefined {
  if (schema.every(({ unread }) => unread.length === 0)) return undefined;
  return [...new Set(schema.flatMap(({ unread }) => unread))].sort().join(" and ");
}

function compareType(comparison: Comparison, type: ValueSet["type"], sent: Union, accepted: Union): Check[] {
  const sets = sent.filter((set) => set.type === type);
  if (sets.length === 0 || (type === "null" && isText(comparison))) return [];
  const candidates = accepted.filter((set) => set.type === type);
  const typeChange = () => {
    const [before, after] = comparison.oldFirst(describeTypes(sent), describeTypes(accepted));
    const onlyNull = type === "null" && before !== "anything" && after !== "anything";
    return differs(
      breaking,
      onlyNull ? `${nowAllowed(comparison)} allows null` : `changed its type from ${before} to ${after}`,
    );
  };
  if (candidates.length === 0) return [typeChange()];
  const isUnion = sets.length > 1 || candidates.length > 1;
  if (type === "object" && isUnion) return compareVariants(comparison, sets, candidates);
  return sets.flatMap((set) => {
    if (set.values) return compareValues(comparison, set, candidates);
    const wideEnough = candidates.filter(({ integer }) => set.integer || !integer);
    return wideEnough.length === 0 ? [typeChange()] : [fitsAny(comparison, set, wideEnough)];
  });
}

function isAnyType(schema: Union): boolean {
  return types.every((type) => schema.some((set) => set.type === type && !set.integer));
}

function describeTypes(schema: Union): string {
  if (isAnyType(schema)) return "anything";
  const names = new Set(schema.map(({ type, integer }) => (integer ? "integer" : type)));
  return [...names].join(" or ") || "nothing";
}

/** Value by value, since each may be in another branch of a union. */
function compareValues(comparison: Comparison, sent: ValueSet, candidates: Union): Check[] {
  return [...(sent.values ?? [])].map(([text, value]) => {
    const allowing = candidates.filter((candidate) => mayAllow(candidate, text, value));
    if (allowing.length === 0) return differs(breaking, `${nowAllowed(comparison)} allows ${text}`);
    return meetsAny(comparison, { ...sent, values: new Map([[text, value]]) }, allowing);
  });
}

function meetsAny(comparison: Comparison, sent: ValueSet, candidates: Union): Check {
  return any(candidates.map((candidate) => comparison.meets(sent, candidate)));
}

function fitsAny(comparison: Comparison, sent: ValueSet, candidates: Union): Check {
  const open = candidates.filter(({ values }) => !values);
  if (open.length > 0) return meetsAny(comparison, sent, open);
  const values = candidates.flatMap((candidate) => [...(candidate.values?.keys() ?? [])]);
  const shown = values.length > mostValuesShown ? `${values.length} values` : values.join(", ");
  return differs(breaking, `is ${nowLimited(comparison)} limited to ${shown}`);
}

/** Objects in a union are matched by their tags, so that a change is told of the variant that has it. */
function compareVariants(comparison: Comparison, sets: Union, candidates: Union): Check[] {
  const variants = candidates.map((set) => variantOf(comparison.schemas, set));
  return sets.flatMap((sent) => {
    if (sent.values) return compareValues(comparison, sent, candidates);
    const own = variantOf(comparison.schemas, sent);
    const tags = [...own.tags].map(([name, value]) => `${name}=${value}`).join(", ");
    const possible = possibleFor(own, variants);
    const matching = (comparison.flow ? counterparts(own, possible) : possible).map(({ set }) => set);
    if (matching.length === 0)
      return [differs(breaking, `${nowAllowed(comparison)} allows the variant with ${tags}`)];
    const check = fitsAny(comparison, sent, matching);
    return [tags === "" ? check : at(`(${tags})`, [check])];
  });
}
