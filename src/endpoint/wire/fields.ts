import { Mismatch } from "../../codec/mismatch.js";
import { remembered } from "../../codec/schema.js";
import { formDecode } from "../parts/url-encoding.js";
import type { Query, QueryUse } from "./message.js";
import { queryReader, type SplitQuery } from "./query-reader.js";

const readerOf = /* @__PURE__ */ remembered(queryReader);

/**
 * The values of a query or a form, by decoded name. They are still escaped, so that a delimiter can be
 * told.
 */
export class Fields implements Query, SplitQuery {
  readonly values = new Map<string, (string | null)[]>();
  readonly #bracketed: string[] = [];

  /** A name that can't be decoded is no declared one, so it stays as it is. */
  constructor(text: string, limit: number, decodeName = formDecode) {
    for (let start = 0, end = 0, count = 0; start < text.length; start = end + 1) {
      end = text.indexOf("&", start);
      if (end < 0) end = text.length;
      if (end === start) continue;
      if (++count > limit) throw new Mismatch(`More than ${limit} parameters`);
      const pair = text.slice(start, end);
      const equals = pair.indexOf("=");
      let name = equals < 0 ? pair : pair.slice(0, equals);
      try {
        name = decodeName(name);
      } catch {}
      this.#add(name, equals < 0 ? null : pair.slice(equals + 1));
    }
  }

  #add(name: string, value: string | null): void {
    const values = this.values.get(name);
    if (values) return void values.push(value);
    this.values.set(name, [value]);
    if (name.includes("[")) this.#bracketed.push(name);
  }

  namesUnder(name: string, taken: readonly string[]): string[] {
    if (this.#bracketed.length === 0) return this.#bracketed;
    const longer = taken.filter((other) => isUnder(other, name));
    return this.#bracketed.filter(
      (field) => isUnder(field, name) && !longer.some((other) => field === other || isUnder(field, other)),
    );
  }

  read(use: QueryUse, maxDepth: number): unknown {
    return readerOf(use)(this, maxDepth);
  }
}

export const isUnder = (field: string, name: string): boolean =>
  field[name.length] === "[" && field.startsWith(name);
