import { Mismatch } from "../../codec/mismatch.js";
import { isToken } from "../../endpoint/parts/header-text.js";

/** Headers by name, in any letter case. One whose value is undefined is left out. */
export type HeaderValues = Readonly<Record<string, string | undefined>> | Headers;

/** Lays a user's headers over others. */
export function layHeaders(
  headers: Record<string, string>,
  given: HeaderValues = {},
): Record<string, string> {
  for (const [name, value] of Symbol.iterator in given ? given : Object.entries(given)) {
    if (value === undefined) continue;
    // RFC 9110, section 5.5. A transport's own complaint would quote the value.
    if (!isToken(name) || typeof value !== "string" || /[^\t -~\x80-\xff]/.test(value))
      throw new Mismatch(
        `the header ${JSON.stringify(name)} needs a plain name and one line of Latin-1 text`,
      );
    layHeader(headers, name.toLowerCase(), value);
  }
  return headers;
}

/** Cookies add up, and a server takes the first of a name. Any other header is replaced. */
export function layHeader(headers: Record<string, string>, name: string, value: string): void {
  headers[name] = name === "cookie" && headers.cookie ? `${value}; ${headers.cookie}` : value;
}
