import { Mismatch } from "../../codec/mismatch.js";
import type { Schema } from "../../codec/schema.js";
import { formDecode } from "../parts/url-encoding.js";
import { FieldTree } from "./field-tree.js";

/** One parameter to look for in a query. */
export interface Wanted {
  readonly name: string;
  readonly schema: Schema;
  /** The names that the endpoint's other parameters have. One that is declared with brackets keeps its values. */
  readonly taken: readonly string[];
  /** The fields of an exploded object, which are parameters of their own. */
  readonly spread: readonly string[];
  /** Whether `name=value` is this parameter's. An exploded object has its name only before brackets. */
  readonly bare: boolean;
}

/**
 * The values of a query or a form, by decoded name. They are still escaped, so that a delimiter can be
 * told. A name with no `=` has null. A part gets this from its message, so a client's bundle does without it.
 */
export class Fields {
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

  /** The names that go on from this one with brackets, less those that belong to a longer declared name. */
  namesUnder(name: string, taken: readonly string[]): string[] {
    if (this.#bracketed.length === 0) return this.#bracketed;
    const longer = taken.filter((other) => isUnder(other, name));
    return this.#bracketed.filter(
      (field) => isUnder(field, name) && !longer.some((other) => field === other || isUnder(field, other)),
    );
  }

  /** A parameter's wire form, or undefined if nothing was sent for it. */
  read({ name, schema, taken, spread, bare }: Wanted, maxDepth: number): unknown {
    if (this.#bracketed.length === 0 && spread.length === 0) {
      const values = this.values.get(name);
      if (!values?.includes(null)) return decodeAll(values as string[] | undefined);
    }
    const tree = new FieldTree([schema]);
    const declared = [...taken, ...spread];
    const gather = (root: string, into: () => FieldTree, exact: boolean) => {
      for (const field of [...(exact ? [root] : []), ...this.namesUnder(root, declared)]) {
        for (const value of this.values.get(field) ?? [])
          into()
            .at(field.slice(root.length), maxDepth)
            .add(value && formDecode(value));
      }
    };
    if (spread.length === 0 || !declared.includes(name)) gather(name, () => tree, bare);
    for (const field of spread) gather(field, () => tree.branch(field), true);
    return tree.toWire();
  }
}

export const isUnder = (field: string, name: string): boolean =>
  field[name.length] === "[" && field.startsWith(name);

/** One value as itself, and several as a list. */
const decodeAll = (values: readonly string[] | undefined) =>
  values?.length === 1 ? formDecode(values[0] as string) : values?.map(formDecode);
