import { readDate } from "../../codec/scalars.js";

/** Whether HTTP defines this header's value as a date. */
export const isHttpDateHeader = (name: string): boolean =>
  /^(date|expires|last-modified|if-(un)?modified-since|if-range|retry-after|sunset|(accept|memento)-datetime)$/i.test(
    name,
  );

// RFC 9110, section 5.6.7. `Date.parse` would take the last form for local time, and accepts much else.
//   Sun, 06 Nov 1994 08:49:37 GMT    Sunday, 06-Nov-94 08:49:37 GMT    Sun Nov  6 08:49:37 1994
const HTTP_DATE =
  /\b[A-Z][a-z]{2,8}(?:, (\d\d)[ -](\w{3})[ -](\d\d|\d{4}) ([\d:]{8}) GMT| (\w{3}) {1,2}(\d\d?) ([\d:]{8}) (\d{4}))/g;

const MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec";

/** Rewrites each HTTP date in a header as RFC 3339, which the codecs read and which has no comma. */
export function withRfc3339Dates(text: string): string {
  return text.replace(HTTP_DATE, (whole, ...found: string[]) => {
    const [day = found[5], month = found[4], year = found[7], time = found[6]] = found;
    const number = MONTHS.indexOf(month as string) / 3 + 1;
    if (!Number.isInteger(number)) return whole;
    return `${fullYear(year as string)}-${twoDigits(number)}-${twoDigits(day)}T${time}Z`;
  });
}

const twoDigits = (number: string | number | undefined) => String(number).padStart(2, "0");

/** A year of two digits is the latest such year that is at most 50 years ahead. */
function fullYear(year: string): string | number {
  const latest = new Date().getUTCFullYear() + 50;
  return year.length > 2 ? year : latest - ((latest - Number(year)) % 100);
}

/** A date in any of HTTP's three forms, or undefined for other text. */
export function readHttpDate(text: string): Date | undefined {
  const rewritten = withRfc3339Dates(text);
  return rewritten === text ? undefined : readDate(rewritten);
}
