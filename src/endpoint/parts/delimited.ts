import { Mismatch } from "../../codec/mismatch.js";
import { aritiesOf, type Schema, takesRawText } from "../../codec/schema.js";
import { checkNotLone, isMixed, isScalar } from "./arity.js";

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
  if (isScalar(schema) || takesRawText(schema)) return (text) => spelling.unescape(text);
  const [isList, mixed] = [aritiesOf(schema).includes("list"), isMixed(schema)];
  return (text) => {
    if (text === "") return text;
    const pieces = text.split(spelling.splitter);
    const items = (spelling.paired && !isList ? pieces.flatMap(halves) : pieces).map((item) =>
      spelling.unescape(item),
    );
    if (isList) return mixed && items.length === 1 ? items[0] : items;
    if (items.length % 2 > 0) throw new Mismatch("Expected names and values in turn");
    const fields: Record<string, unknown> = Object.create(null);
    for (let at = 0; at < items.length; at += 2) fields[String(items[at])] = items[at + 1];
    if (Object.keys(fields).length * 2 < items.length) throw new Mismatch("Expected each field once");
    return fields;
  };
}

const halves = (pair: string): string[] => /^([^=]*)=(.*)$/s.exec(pair)?.slice(1) ?? [pair];

export function delimitedWriter(
  schema: Schema,
  spelling: Omit<Spelling, "unescape">,
): (wire: unknown) => string {
  const { delimiter, paired } = spelling;
  const [mixed, scalar] = [isMixed(schema), isScalar(schema)];
  const spell = (item: unknown, isName?: boolean) => {
    if (typeof item === "object") throw new Mismatch("Text has no way to send a nested value. Use z.codec");
    const text = spelling.escape(String(item as string));
    if (text.split(spelling.splitter).length === 1 && !(isName && text.includes("="))) return text;
    throw new Mismatch("An item can't contain the delimiter of its list");
  };
  return (wire) => {
    if (typeof wire !== "object" || wire === null) return mixed ? spell(wire) : spelling.escape(String(wire));
    if (scalar) throw new Mismatch("Expected one value, since the schema declares no list or object");
    if (mixed) checkNotLone(wire);
    if (Array.isArray(wire)) return wire.map((item) => spell(item)).join(delimiter);
    return Object.entries(wire)
      .filter(([, field]) => field !== undefined)
      .map(([name, field]) => spell(name, paired) + (paired ? "=" : delimiter) + spell(field))
      .join(delimiter);
  };
}
