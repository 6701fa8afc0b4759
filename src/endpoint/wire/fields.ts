import { Mismatch } from "../../codec/mismatch.js";
import { remembered } from "../../codec/schema.js";
import { formDecode } from "../parts/url-encoding.js";
import type { Query, QueryUse } from "./message.js";
import { queryReader, type SplitQuery } from "./query-reader.js";

const readerOf = /* @__PURE__ */ remembered(queryReader);

const NONE: readonly string[] = [];

/**
 * The values of a query or a form, by decoded name. They are still escaped, so that a delimiter can be
 * told.
 */
export class Fields implements Query, SplitQuery {
  readonly values = new Map<string, (string | null)[]>();
  #bracketed: string[] | undefined;

  /** A name that can't be decoded is no declared one, so it stays as it is. */
  constructor(text: string, limit: number, decodeName = formDecode) {
    // Most queries have no escape or bracket, and then no name needs a second look.
    const isPlain = decodeName === formDecode && !/[%+[]/.test(text);
    for (let start = 0, end = 0, equals = -1, count = 0; start < text.length; start = end + 1) {
      end = indexOrEnd(text, "&", start);
      if (end === start) continue;
      if (++count > limit) throw new Mismatch(`More than ${limit} parameters`);
      if (equals < start) equals = indexOrEnd(text, "=", start);
      let name = text.slice(start, Math.min(equals, end));
      try {
        if (!isPlain) name = decodeName(name);
      } catch {}
      const value = equals < end ? text.slice(equals + 1, end) : null;
      const values = this.values.get(name);
      if (values) values.push(value);
      else this.values.set(name, [value]);
      if (!isPlain && !values && name.includes("[")) (this.#bracketed ??= []).push(name);
    }
  }

  namesUnder(name: string, taken: readonly string[]): readonly string[] {
    if (!this.#bracketed) return NONE;
    const longer = taken.filter((other) => isUnder(other, name));
    return this.#bracketed.filter(
      (field) => isUnder(field, name) && !longer.some((other) => field === other || isUnder(field, other)),
    );
  }

  read(use: QueryUse, maxDepth: number): unknown {
    return readerOf(use)(this, maxDepth);
  }
}

function indexOrEnd(text: string, char: string, from: number): number {
  const index = text.indexOf(char, from);
  return index < 0 ? text.length : index;
}

export const isUnder = (field: string, name: string): boolean =>
  field[name.length] === "[" && field.startsWith(name);
