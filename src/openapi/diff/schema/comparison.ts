import type { Flow } from "../change.js";
import type { Check } from "./check.js";
import type { Schemas } from "./schemas.js";
import type { AllOf, ValueSet } from "./value-set.js";

/**
 * How a value is written. Text has no null and no empty list. The fields of a "form" are each a "field", which is
 * text unless it is an object, and then holds JSON.
 */
export type Spelling = "json" | "xml" | "text" | "form" | "field";

export const isText = ({ spelling }: Comparison): boolean => spelling === "text" || spelling === "field";

const NOT_EMPTY = { minItems: 1, minProperties: 1 };

/** For a value that is required in text, where an empty list or object is the same as none. */
export const notEmpty = (schema: AllOf): AllOf =>
  schema[0] ? [...schema, schema[0].source.nodeOf(NOT_EMPTY)] : schema;

/** One way of asking whether all that a sender may send is accepted by the receiver. */
export interface Comparison {
  readonly schemas: Schemas;
  /** Undefined for JSON Schema to the letter, with no allowance for what senders and receivers really do. */
  readonly flow: Flow | undefined;
  readonly spelling: Spelling;
  /** The same question for the fields of an object. */
  readonly ofFields: Comparison;
  /** The same question to the letter. */
  readonly exact: Comparison;
  readonly fits: (sent: AllOf, accepted: AllOf) => Check;
  /** The same question of two sets of one type. */
  readonly meets: (sent: ValueSet, accepted: ValueSet) => Check;
  /** What is said of the sender and of the receiver, as the old version's and then the new one's. */
  readonly oldFirst: <T>(sent: T, accepted: T) => [T, T];
}

/** For a limit that only the receiver has: "now" if the receiver is the new version, or else "no longer". */
export function nowLimited({ oldFirst }: Comparison): string {
  return oldFirst("no longer", "now")[1];
}

/** For a freedom that only the sender has. */
export function nowAllowed({ oldFirst }: Comparison): string {
  return oldFirst("now", "no longer")[1];
}

/** A constraint that either version may lack, as the rest of a sentence. */
export function describeChange(
  { oldFirst }: Comparison,
  name: string,
  sent: string | undefined,
  accepted: string | undefined,
): string {
  const [before, after] = oldFirst(sent, accepted);
  if (before === undefined) return `now has the ${name} ${after}`;
  if (after === undefined) return `no longer has the ${name} ${before}`;
  return `changed its ${name} from ${before} to ${after}`;
}
