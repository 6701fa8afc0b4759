import { Mismatch } from "../../codec/mismatch.js";
import type { Entry } from "../wire/brackets.js";
import type { Spelling } from "./delimited.js";

// URLSearchParams would turn a broken escape into U+FFFD, and an escaped comma into a delimiter.

export function percentDecode(text: string): string {
  try {
    return text.includes("%") ? decodeURIComponent(text) : text;
  } catch {
    throw new Mismatch("Not valid percent-encoded UTF-8");
  }
}

export const formDecode = (text: string): string =>
  percentDecode(text.includes("+") ? text.replaceAll("+", " ") : text);

/** How a query parameter that isn't exploded separates its items. */
export function querySpelling(style: string): Omit<Spelling, "unescape"> {
  const commas = { delimiter: ",", splitter: ",", escape: encodeURIComponent };
  if (style === "spaceDelimited") return { ...commas, delimiter: "%20", splitter: /%20|[+ ]/ };
  return style === "pipeDelimited" ? { ...commas, delimiter: "%7C", splitter: /%7C|\|/i } : commas;
}

/** `name=value`, escaped. Only a multipart body has files. */
export const pairOf = ([name, value]: Entry): string =>
  `${encodeURIComponent(name)}=${encodeURIComponent(value as string)}`;
