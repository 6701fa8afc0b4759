import { Mismatch } from "../../codec/mismatch.js";

/** RFC 9110, section 5.6.2: what may name a header, a cookie or an authentication scheme. */
export const isToken = (name: string): boolean => /^[\w!#$%&'*+.^`|~-]+$/.test(name);

/** RFC 9110, section 5.5. Other text would split the header, or arrive as something else. */
export function checkHeaderText(text: string): string {
  if (/^[\t -~]*$/.test(text) && text === text.trim()) return text;
  throw new Mismatch("A header carries only printable ASCII, with no space at either end");
}

/** A header arrives as one character for each byte, and most senders mean UTF-8. Other text stays as it is. */
export function asUtf8(text: string): string {
  try {
    return decodeURIComponent(text.replace(/[%\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`));
  } catch {
    return text;
  }
}

/** The reverse of `asUtf8`, for the one header that is defined to hold UTF-8: `Last-Event-ID`. */
export function inUtf8Bytes(text: string): string {
  checkHeaderText(text.replace(/[^\0-\x7f\p{Surrogate}]/gu, "x"));
  return Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join("");
}
