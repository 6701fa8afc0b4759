import { Mismatch } from "../../codec/mismatch.js";
import { arityOf, fieldsOf, otherFieldsOf, type Schema, variantsOf } from "../../codec/schema.js";
import type { SchemaFault } from "../../codec/soundness.js";
import { misuse } from "./part.js";

/** How a list or an object becomes one text: `a,b`, `R,1,G,2` or, when `paired`, `R=1,G=2`. */
export interface Spelling {
  readonly delimiter: string;
  /** All the forms in which the delimiter may arrive. */
  readonly splitter: string | RegExp;
  readonly paired?: boolean;
  escape(text: string): string;
  unescape(text: string): string;
}

export function delimitedReader(schema: Schema, spelling: Spelling): (text: string) => unknown {
  const arity = arityOf(schema);
  if (arity === "scalar") return (text) => spelling.unescape(text);
  return (text) => {
    if (text === "") return text;
    const pieces = text.split(spelling.splitter);
    const items = (spelling.paired && arity === "object" ? pieces.flatMap(halves) : pieces).map((item) =>
      spelling.unescape(item),
    );
    if (arity === "list") return items;
    if (items.length % 2 > 0) throw new Mismatch("Expected names and values in turn");
    const fields: Record<string, unknown> = Object.create(null);
    for (let at = 0; at < items.length; at += 2) fields[String(items[at])] = items[at + 1];
    if (Object.keys(fields).length * 2 < items.length) throw new Mismatch("Expected each field once");
    return fields;
  };
}

const halves = (pair: string): string[] => /^([^=]*)=(.*)$/s.exec(pair)?.slice(1) ?? [pair];

export function writeDelimited(wire: unknown, spelling: Spelling): string {
  if (typeof wire !== "object" || wire === null) return spelling.escape(String(wire));
  const spell = (item: unknown, isName?: boolean) => {
    const text = spelling.escape(String(item));
    if (text.split(spelling.splitter).length === 1 && !(isName && text.includes("="))) return text;
    throw new Mismatch("An item can't contain the delimiter of its list");
  };
  if (Array.isArray(wire)) return wire.map((item) => spell(item)).join(spelling.delimiter);
  return Object.entries(wire)
    .filter(([, field]) => field !== undefined)
    .map(
      ([name, field]) =>
        spell(name, spelling.paired) + (spelling.paired ? "=" : spelling.delimiter) + spell(field),
    )
    .join(spelling.delimiter);
}

/** The schemas of all the fields that an object may have. */
export const valuesOf = (schema: Schema): Schema[] => [
  ...fieldsOf(schema).map(([, field]) => field),
  ...variantsOf(schema).flatMap(({ def }) => otherFieldsOf(def) ?? []),
];

export const delimitedFault = (schema: Schema): SchemaFault | undefined =>
  valuesOf(schema).some((field) => arityOf(field) !== "scalar")
    ? misuse('has a list or an object inside an object, which only a query of style "deepObject" can spell.')
    : undefined;
