import { readHttpDate } from "../../endpoint/parts/http-date.js";
import type { ServerRequest } from "../../endpoint/shared/context.js";
import type { Found } from "./folder.js";

type Headers = ServerRequest["headers"];

/** A request's conditions and range, mended where @fastify/send would read them against RFC 9110. */
export function conditionsOf(headers: Headers, file: Found): Record<string, string> {
  const dateIn = (name: string) => readHttpDate(headers[name]?.toString() ?? "")?.toUTCString();
  const conditions = {
    "cache-control": headers["cache-control"],
    "if-match": headers["if-match"],
    "if-none-match": headers["if-none-match"],
    // `Date.parse` would take one of the three forms for local time.
    "if-modified-since": dateIn("if-modified-since"),
    "if-unmodified-since": dateIn("if-unmodified-since"),
  };
  const ifRange = headers["if-range"]?.toString();
  const isTag = ifRange?.includes('"');
  // Section 13.1.5: any other date, even a later one, is of another version of the file.
  const isCurrent = ifRange === undefined || isTag || dateIn("if-range") === file.modified.toUTCString();
  const range = isCurrent && {
    range: rangeWithin(headers.range?.toString(), file.size),
    "if-range": isTag && ifRange,
  };
  const given = Object.entries({ ...conditions, ...range }).filter(([, value]) => value);
  return Object.fromEntries(given.map(([name, value]) => [name, String(value)]));
}

/** Section 14.1.2: a suffix that is longer than the file means all of it. */
function rangeWithin(range: string | undefined, size: number): string | undefined {
  const suffix = /([=,]\s*-)(\d+)/g;
  // No Content-Range can describe all of an empty file.
  if (size === 0 && range?.match(suffix)) return undefined;
  return range?.replace(
    suffix,
    (_, before: string, length: string) => before + Math.min(Number(length), size),
  );
}
