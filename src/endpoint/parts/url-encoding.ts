import { Mismatch } from "../../codec/mismatch.js";
import type { Fields } from "../wire/message.js";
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

/** One value as itself, and several as a list. */
export const decodeAll = (values: readonly string[] | undefined): string | string[] | undefined =>
  values?.length === 1 ? formDecode(values[0] as string) : values?.map(formDecode);

export const COMMAS: Spelling = {
  delimiter: ",",
  splitter: ",",
  escape: encodeURIComponent,
  unescape: percentDecode,
};

/** Splits a query or a form. A name that can't be decoded is no declared one, so it stays as it is. */
export function parseFields(text: string, limit: number, decodeName = formDecode): Fields {
  const fields = new Map<string, string[]>();
  for (let start = 0, end = 0, count = 0; start < text.length; start = end + 1) {
    end = text.indexOf("&", start);
    if (end < 0) end = text.length;
    if (end === start) continue;
    if (++count > limit) throw new Mismatch(`More than ${limit} parameters`);
    const pair = text.slice(start, end);
    const equals = pair.indexOf("=");
    const value = equals < 0 ? "" : pair.slice(equals + 1);
    let name = equals < 0 ? pair : pair.slice(0, equals);
    try {
      name = decodeName(name);
    } catch {}
    const values = fields.get(name);
    if (values) values.push(value);
    else fields.set(name, [value]);
  }
  return fields;
}

/** A pair for a value, or one for each of a list's items. */
export function pairsOf(name: string, wire: unknown): string[] {
  const pairOf = (item: unknown) => `${encodeURIComponent(name)}=${encodeURIComponent(String(item))}`;
  return Array.isArray(wire) ? wire.map(pairOf) : wire === undefined ? [] : [pairOf(wire)];
}
