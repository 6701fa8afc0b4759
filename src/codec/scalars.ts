import { type Def, isInt64, type Medium } from "./schema.js";

/** How one kind of scalar is read from text. `read` gives undefined for text of another form. */
export interface Scalar {
  readonly wanted: string;
  readonly read: (text: string) => unknown;
  /** Set if `read` takes a JSON number, and no text. */
  readonly from?: "number";
}

/** Turning text into a bigint takes more than linear time. */
export const MAX_BIGINT_LENGTH = 4096;

const DATE = /^(\d{4}-\d\d-\d\d)(?:[Tt ](\d\d:\d\d:\d\d)(?:\.(\d{1,3})\d*)?(?:[Zz]|([-+ ])(\d\d:\d\d)))?$/;

/** RFC 3339, section 5.6. A day alone is midnight UTC. A space stands for the `+` that a query turns into one. */
export function readDate(text: string): Date | undefined {
  const [, day, time = "00:00:00", fraction = "", sign, offset] = DATE.exec(text) ?? [];
  if (!day || time >= "24") return undefined;
  const zone = sign ? `${sign === "-" ? "-" : "+"}${offset}` : "Z";
  const date = new Date(`${day}T${time}.${fraction.padEnd(3, "0")}${zone}`);
  // Date rolls 30 February over into March.
  const real = day.slice(8) <= "28" || new Date(day).getUTCDate() === Number(day.slice(8));
  return real && !Number.isNaN(date.getTime()) ? date : undefined;
}

export const NO_OFFSET = "The time needs an offset from UTC, as in 2026-03-01T12:00:00Z";

/** Whether a value for a date or a `z.iso.datetime()` has a time and no offset. */
export const lacksOffset = (
  value: unknown,
  { type, format }: { type?: string; format?: string | undefined },
): boolean =>
  (type === "date" || format === "datetime") &&
  typeof value === "string" &&
  /^[\d-]{10}[Tt ][\d:.]+$/.test(value);

/** In minutes. */
const WIDEST_OFFSET = 23 * 60 + 59;

/**
 * Undefined for a year that RFC 3339 has no digits for. The end of 9999 in New York is in the year 10000
 * in UTC, so a day on either side of the range is written with an offset.
 */
export function writeDate(date: Date): string | undefined {
  const utc = date.toISOString();
  if (utc.length === 24) return utc;
  const sign = +date > 0 ? -1 : 1;
  const local = new Date(+date + sign * WIDEST_OFFSET * 60_000).toISOString();
  return local.length === 24 ? local.replace("Z", sign > 0 ? "+23:59" : "-23:59") : undefined;
}

function readNumber(text: string): number | undefined {
  // Most are a few digits, which a loop reads sooner than a pattern and `Number` can start.
  let whole = 0;
  let at = 0;
  for (; at < text.length && at < 15; at++) {
    const digit = text.charCodeAt(at) - 0x30;
    if (digit < 0 || digit > 9) break;
    whole = whole * 10 + digit;
  }
  if (at > 0 && at === text.length) return whole;
  return /^-?(\d+|\d*\.\d+)([eE][-+]?\d+)?$/.test(text) ? Number(text) : undefined;
}

export const readBigInt = (text: string): bigint | undefined =>
  text.length <= MAX_BIGINT_LENGTH && /^-?\d+$/.test(text) ? BigInt(text) : undefined;

/** A longer integer is a bigint already if `parseJson` read it. As a number, it has lost digits. */
const readInt64 = (wire: unknown): bigint | undefined =>
  typeof wire === "bigint" || Number.isSafeInteger(wire) ? BigInt(wire as number) : undefined;

function readBoolean(text: string, medium: Medium): boolean | undefined {
  if (/^(true|1)$/i.test(text) || (medium === "form" && text === "on")) return true;
  return /^(false|0)$/i.test(text) ? false : undefined;
}

/** How to read a scalar that travels as text in this medium, or undefined for one that travels as itself. */
export function scalarOf(def: Def, medium: Medium): Scalar | undefined {
  if (def.type === "date") {
    return { wanted: "an RFC 3339 date, such as 2026-03-01 or 2026-03-01T12:00:00Z", read: readDate };
  }
  if (medium === "json" && isInt64(def))
    return { wanted: "a 64-bit integer", read: readInt64, from: "number" };
  if (def.type === "bigint") return { wanted: "an integer as a string of decimal digits", read: readBigInt };
  if (medium === "json") return undefined;
  if (def.type === "number") return { wanted: "a decimal number", read: readNumber };
  if (def.type === "boolean") return { wanted: "true or false", read: (text) => readBoolean(text, medium) };
  return undefined;
}

/** Whether a literal travels as text that isn't the literal itself. */
export const isSpelled = (value: unknown, medium: Medium): boolean =>
  typeof value === "bigint" ||
  (medium !== "json" && (typeof value === "number" || typeof value === "boolean"));

/** The literal that some text spells, or else the text. */
export function readLiteral(text: string, values: readonly unknown[], medium: Medium): unknown {
  const spells = (value: unknown) =>
    typeof value === "boolean" ? readBoolean(text, medium) === value : String(value) === text;
  return values.find((value) => isSpelled(value, medium) && spells(value)) ?? text;
}
