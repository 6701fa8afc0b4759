import { isEqual } from "../../equal.js";
import { assumed, loosened } from "../note.js";
import type { Node } from "../source/node.js";
import { arrayType, objectType } from "./containers.js";
import { allowsType, KEYWORDS, listedIn, NOT_CHECKED, type TypeName, typeNamesOf } from "./keywords.js";
import { numberType, stringType } from "./scalars.js";
import type { Reading, Scalar, Type } from "./shape.js";

const TYPE_NAMES: readonly TypeName[] = ["string", "number", "integer", "boolean", "array", "object"];

/** The type of the values that fit all these atoms, which come from `nodes`. */
export function plainType(atoms: readonly Node[], reading: Reading, nodes: readonly Node[]): Type {
  if (atoms.some((atom) => atom.flag("not") || isEqual(atom.raw("not"), {})))
    return { kind: "never", meant: true };
  for (const atom of atoms) {
    for (const key of NOT_CHECKED)
      if (atom.get(key)) reading.notes.push(loosened(atom, `"${key}" is not checked`));
  }
  const declared = atoms.map(typeNamesOf).filter((names) => names !== undefined);
  const allowed = TYPE_NAMES.filter((name) => declared.every((names) => allowsType(names, name)));
  const values = valuesIn(atoms, allowed, reading);
  if (values) return values.length > 0 ? { kind: "values", values } : { kind: "never" };
  const names = declared.length > 0 ? allowed : impliedTypes(atoms, reading);
  const distinct = names.filter((name) => name !== "integer" || !names.includes("number"));
  const only = distinct[0];
  if (!only) return { kind: declared.length > 0 ? "never" : "unknown" };
  if (distinct.length === 1) return typeNamed(only, atoms, reading, nodes);
  const options = distinct.map((type) =>
    reading.shapeOf([...atoms, reading.node.with({ type })], reading.hint),
  );
  return { kind: "union", options, exclusive: false, tag: undefined };
}

function typeNamed(name: TypeName, atoms: readonly Node[], reading: Reading, nodes: readonly Node[]): Type {
  if (name === "string") return stringType(atoms, reading);
  if (name === "boolean") return { kind: "boolean" };
  if (name === "array") return arrayType(atoms, reading);
  return name === "object" ? objectType(atoms, reading, nodes) : numberType(atoms, name === "integer");
}

/** Strictly, `properties` with no `type` lets any string or number pass. No author means that. */
function impliedTypes(atoms: readonly Node[], { node, notes }: Reading): TypeName[] {
  const implied = atoms.flatMap((atom) => atom.entries().map(([key]) => KEYWORDS.get(key)?.[1]));
  if (atoms.some((atom) => atom.raw("format") === "binary" || atom.get("contentMediaType")))
    return ["string"];
  const names = TYPE_NAMES.filter((name) => implied.includes(name));
  if (names.length > 0)
    notes.push(assumed(node, `a schema with no "type" has the type that its keywords are for`));
  return names;
}

/** The values that every `enum` and `const` lists, but for null. */
function valuesIn(
  atoms: readonly Node[],
  allowed: readonly TypeName[],
  reading: Reading,
): Scalar[] | undefined {
  const lists = atoms.map(listedIn).filter((values) => values !== undefined);
  if (lists.length === 0) return undefined;
  const sets = lists.slice(1).map((values) => new Set(values));
  const listed = [...new Set(lists[0])].filter((value) => value !== null);
  const unchecked = (why: string) =>
    void reading.notes.push(loosened(reading.node, `an "enum" ${why} is not checked`));
  if (!listed.every(isExact)) return unchecked("of objects, lists or numbers past 2^53");
  const hasType = (value: Scalar) =>
    allowed.some((name) => name === typeof value || (name === "integer" && Number.isInteger(value)));
  const common = listed.filter((value) => sets.every((set) => set.has(value)));
  // In YAML, `enum: [1, 2]` beside `type: string` is a common slip.
  if (atoms.length === 1 && !common.every(hasType)) return unchecked("whose values are not of its type");
  return common.filter(hasType);
}

const isExact = (value: unknown): value is Scalar =>
  typeof value === "number" ? Math.abs(value) <= Number.MAX_SAFE_INTEGER : typeof value !== "object";
