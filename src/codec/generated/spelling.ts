import { writeDate } from "../scalars.js";

// What generated serializers call to spell a value. Each gives what `JSON.stringify` would.

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what JSON escapes
const ESCAPED = /["\\\u0000-\u001f\ud800-\udfff]/; // oxlint-disable-line no-control-regex

/** Up to this length, a loop is done before a regular expression has started. */
const SHORT = 12;

/** A string's JSON without the quotes, which are cheaper as part of the text around it. */
export function escapeText(text: string): string {
  return needsEscapes(text) ? JSON.stringify(text).slice(1, -1) : text;
}

function needsEscapes(text: string): boolean {
  if (text.length > SHORT) return ESCAPED.test(text);
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < 0x20 || code === 0x22 || code === 0x5c || code >= 0xd800) return true;
  }
  return false;
}

/** `JSON.stringify` takes longer to start than a string or a number takes to write. */
export function spellAny(value: unknown): string | undefined {
  if (typeof value === "string") return `"${escapeText(value)}"`;
  return typeof value === "number" && Number.isFinite(value) ? `${value}` : JSON.stringify(value);
}

const digit = (number: number, place: number) => 0x30 + (((number / place) | 0) % 10);
const [DASH, COLON, DOT, T, Z] = [0x2d, 0x3a, 0x2e, 0x54, 0x5a];
const DAY = 86_400_000;

/** `writeDate` at several times the speed of `toISOString`. */
export function spellDate(date: Date): string | undefined {
  const time = date.getTime();
  const days = Math.floor(time / DAY);
  const ms = (time - days * DAY) | 0;
  // Counted from 1 March of the year -400, a leap day is the last of its year, century and 400 years.
  const count = (days + 865_565) | 0;
  const century = ((4 * count + 3) / 146_097) | 0;
  const dayOfCentury = count - ((146_097 * century) >> 2);
  const yearOfCentury = ((4 * dayOfCentury + 3) / 1461) | 0;
  const dayOfYear = dayOfCentury - ((1461 * yearOfCentury) >> 2);
  // From March on, every five months have 153 days.
  const sinceMarch = ((5 * dayOfYear + 2) / 153) | 0;
  const day = dayOfYear - (((153 * sinceMarch + 2) / 5) | 0) + 1;
  const month = sinceMarch < 10 ? sinceMarch + 3 : sinceMarch - 9;
  const year = century * 100 + yearOfCentury - 400 + (month <= 2 ? 1 : 0);
  if (count < 0 || year < 0 || year > 9999) return writeDate(date);
  const hour = (ms / 3_600_000) | 0;
  const minute = ((ms / 60_000) | 0) % 60;
  const second = ((ms / 1000) | 0) % 60;
  // biome-ignore format: a line for each part
  return String.fromCharCode(
    digit(year, 1000), digit(year, 100), digit(year, 10), digit(year, 1), DASH,
    digit(month, 10), digit(month, 1), DASH,
    digit(day, 10), digit(day, 1), T,
    digit(hour, 10), digit(hour, 1), COLON,
    digit(minute, 10), digit(minute, 1), COLON,
    digit(second, 10), digit(second, 1), DOT,
    digit(ms, 100), digit(ms, 10), digit(ms, 1), Z,
  );
}

/** An object from the JSON of its members. Going through an object puts integer keys first, as JSON has them. */
export function joinMembers(members: Record<string, string>): string {
  let text = "";
  for (const key of Object.keys(members)) text += `${text ? ',"' : '"'}${escapeText(key)}":${members[key]}`;
  return `{${text}}`;
}
