import { describePresence, keysOfBoth, type Presence } from "../change.js";
import { at, breaking, type Check, differs, harmless } from "./check.js";
import { type Comparison, isText, notEmpty, nowAllowed } from "./comparison.js";
import { neverSends } from "./overlap.js";
import { placeOfField, placeOfValue } from "./places.js";
import { type AllOf, memberOf, type ValueSet } from "./value-set.js";

const anyKey = { type: "string" };

/** The checks of a field or an item, which know where the documents describe it. */
const within = ({ oldFirst }: Comparison, step: string, sent: AllOf, accepted: AllOf, checks: Check[]) =>
  at(step, checks, () => placeOfValue(...oldFirst(sent, accepted)));

const compareMember = (comparison: Comparison, step: string, sent: AllOf, accepted: AllOf) =>
  within(comparison, step, sent, accepted, [comparison.fits(sent, accepted)]);

export function compareItems(comparison: Comparison, sent: ValueSet, accepted: ValueSet): Check[] {
  const indexes = keysOfBoth(sent.members, accepted.members);
  const tuple = indexes
    .filter((index) => Number(index) < Math.min(sent.max.value, accepted.max.value))
    .map((index) =>
      compareMember(comparison, `[${index}]`, memberOf(sent, index), memberOf(accepted, index)),
    );
  const hasMore = Math.min(sent.max.value, accepted.max.value) > indexes.length;
  return hasMore ? [...tuple, compareMember(comparison, "[]", sent.rest, accepted.rest)] : tuple;
}

export function compareFields(comparison: Comparison, sent: ValueSet, accepted: ValueSet): Check[] {
  const names = new Set([
    ...keysOfBoth(sent.members, accepted.members),
    ...sent.required,
    ...accepted.required,
  ]);
  return [
    ...[...names].map((name) =>
      within(
        comparison,
        `.${name}`,
        memberOf(sent, name),
        memberOf(accepted, name),
        compareField(comparison, sent, accepted, name),
      ),
    ),
    ...compareOtherFields(comparison, sent, accepted),
    ...compareKeys(comparison, sent, accepted),
  ];
}

function compareField(comparison: Comparison, sent: ValueSet, accepted: ValueSet, name: string): Check[] {
  const [ours, theirs] = [presenceIn(comparison, sent, name), presenceIn(comparison, accepted, name)];
  const mayBeSent =
    !neverSends(comparison, sent, name) &&
    !isOneWay(comparison, sent, name) &&
    comparison.schemas.of(memberOf(sent, name)).length > 0;
  const isUnwelcome =
    theirs === "absent" && (isClosed(comparison, accepted) || isOneWay(comparison, accepted, name));
  const isAlwaysShown = isText(comparison) && ours === "required" && theirs === "required";
  const schemaIn = (set: ValueSet) => (isAlwaysShown ? notEmpty(memberOf(set, name)) : memberOf(set, name));
  const checks = mayBeSent && !isUnwelcome ? [comparison.fits(schemaIn(sent), schemaIn(accepted))] : [];
  if (ours === theirs) return checks;

  const change = describePresence(...comparison.oldFirst(ours, theirs));
  const place = placeOfField(...comparison.oldFirst(sent.members.get(name), accepted.members.get(name)));
  // A client drops the fields that it doesn't know. A server may refuse them.
  const isRefused = mayBeSent && isUnwelcome && comparison.flow !== "out";
  if (theirs === "required" || isRefused)
    return [differs(breaking, change, place), ...(ours === "absent" ? [] : checks)];
  return comparison.flow === undefined ? checks : [differs(harmless, change, place), ...checks];
}

function presenceIn(comparison: Comparison, set: ValueSet, name: string): Presence {
  if (isOneWay(comparison, set, name)) return "absent";
  if (set.required.has(name)) return "required";
  return set.members.has(name) ? "optional" : "absent";
}

/** Whether a field only travels the other way. */
function isOneWay({ flow, schemas }: Comparison, set: ValueSet, name: string): boolean {
  const member = set.members.get(name);
  if (flow === undefined || !member) return false;
  return schemas.of(member).some(({ notes }) => notes[flow === "in" ? "readOnly" : "writeOnly"] === true);
}

function isClosed({ schemas }: Comparison, set: ValueSet): boolean {
  return schemas.of(set.rest).length === 0;
}

function compareOtherFields(comparison: Comparison, sent: ValueSet, accepted: ValueSet): Check[] {
  if (isClosed(comparison, sent)) return [];
  if (!isClosed(comparison, accepted)) return [compareMember(comparison, ".*", sent.rest, accepted.rest)];
  const severity = comparison.flow === "out" ? harmless : breaking;
  return [differs(severity, `${nowAllowed(comparison)} allows fields that it doesn't declare`)];
}

function compareKeys({ fits }: Comparison, sent: ValueSet, accepted: ValueSet): Check[] {
  const [constraint] = accepted.keys;
  if (!constraint) return [];
  return [at("{key}", [fits([constraint.source.nodeOf(anyKey), ...sent.keys], accepted.keys)])];
}
