import { loosened } from "../note.js";
import type { Node } from "../source/node.js";
import { boundsIn, highest, lowest, numbersIn } from "./keywords.js";
import type { NumberType, Reading, StringType } from "./shape.js";

const lastText = (atoms: readonly Node[], key: string) => atoms.findLast((atom) => atom.text(key))?.text(key);

export function stringType(atoms: readonly Node[], { notes }: Reading): StringType {
  const patterns = atoms.flatMap((atom) => {
    const source = atom.text("pattern");
    const pattern = source ? toRegExp(source) : undefined;
    if (source && !pattern) notes.push(loosened(atom, "a pattern that JavaScript can't read is not checked"));
    return pattern ?? [];
  });
  const [format, contentEncoding] = [lastText(atoms, "format"), lastText(atoms, "contentEncoding")];
  const mediaType = lastText(atoms, "contentMediaType");
  const binary =
    format === "binary" ||
    contentEncoding === "binary" ||
    lastText(atoms, "type") === "file" ||
    (mediaType !== undefined && !contentEncoding && !mediaType.includes("json"));
  return {
    kind: "string",
    format,
    patterns,
    contentEncoding,
    binary,
    ...boundsIn(atoms, "minLength", "maxLength"),
  };
}

/** Other languages' `\A`, `\p{Alpha}` and `[:alpha:]`, which JavaScript would take for plain letters. */
const FOREIGN = /\\[ac-eg-jlmopqyzAC-RT-VX-Z]|\[:\w+:\]/;

/** JSON Schema reads a pattern with the u flag. Many documents have needless escapes, which that flag forbids. */
export function toRegExp(source: string): RegExp | undefined {
  const isForeign = FOREIGN.test(source.replace(/\\[\\d]/g, ""));
  for (const flags of isForeign ? ["u"] : ["u", ""]) {
    try {
      return new RegExp(source, flags);
    } catch {}
  }
  return undefined;
}

export function numberType(atoms: readonly Node[], integer: boolean): NumberType {
  // Before OpenAPI 3.1, `exclusiveMinimum: true` changes the meaning of `minimum`.
  const bounds = (key: string, exclusive: string) => {
    const flagged = atoms.filter((atom) => atom.flag(exclusive));
    const closed = numbersIn(
      atoms.filter((atom) => !flagged.includes(atom)),
      key,
    );
    return [closed, [...numbersIn(flagged, key), ...numbersIn(atoms, exclusive)]] as const;
  };
  const [min, above] = bounds("minimum", "exclusiveMinimum").map(highest);
  const [max, below] = bounds("maximum", "exclusiveMaximum").map(lowest);
  const multiples = [...new Set(numbersIn(atoms, "multipleOf"))];
  return { kind: "number", integer, format: lastText(atoms, "format"), min, max, above, below, multiples };
}
