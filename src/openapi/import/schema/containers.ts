import { leftOut, loosened } from "../note.js";
import { isFields, type Node } from "../source/node.js";
import { boundsIn, CONDITIONAL } from "./keywords.js";
import { toRegExp } from "./scalars.js";
import type { ArrayType, Field, ObjectType, Reading } from "./shape.js";

export function arrayType(atoms: readonly Node[], { node, hint, shapeOf }: Reading): ArrayType {
  // Before JSON Schema 2020-12, a list under `items` gave the positions.
  const layouts = atoms.map((atom) =>
    Array.isArray(atom.raw("items"))
      ? { positions: atom.list("items"), rest: atom.get("additionalItems") }
      : { positions: atom.list("prefixItems"), rest: atom.get("items") },
  );
  const itemAt = (index: number) => {
    const nodes = layouts.flatMap(({ positions, rest }) => positions[index] ?? rest ?? []);
    return shapeOf(nodes.length > 0 ? nodes : [node.with({})], `${hint}Item`);
  };
  const bounds = boundsIn(atoms, "minItems", "maxItems");
  const length = Math.max(0, ...layouts.map(({ positions }) => positions.length));
  const ends = length > 0 && (bounds.max === length || layouts.some(({ rest }) => rest?.value === false));
  return {
    kind: "array",
    positions: Array.from({ length }, (_, index) => itemAt(index)),
    items: ends ? undefined : itemAt(length),
    unique: atoms.some((atom) => atom.flag("uniqueItems")),
    ...bounds,
  };
}

export function objectType(atoms: readonly Node[], reading: Reading, nodes: readonly Node[]): ObjectType {
  const { node, hint, notes, shapeOf } = reading;
  const declared = new Map<string, Node[]>();
  for (const [key, field] of atoms.flatMap((atom) => atom.entries("properties")))
    declared.set(key, [...(declared.get(key) ?? []), field]);
  const rests = atoms.flatMap(
    (atom) => atom.get("additionalProperties") ?? atom.get("unevaluatedProperties") ?? [],
  );
  const limits = rests.filter(({ value }) => isFields(value) && Object.keys(value).length > 0);
  const isClosed = rests.some(({ value }) => value === false);
  const isFree = rests.length > 0 || declared.size === 0 || mayHaveMore(atoms, nodes);
  const others = isClosed
    ? "refused"
    : limits.length > 0
      ? shapeOf(limits, `${hint}Value`)
      : isFree
        ? "kept"
        : "stripped";

  const limitsSiblings = (atom: Node) =>
    (atom.raw("additionalProperties") === false ||
      limits.includes(atom.get("additionalProperties") ?? atom)) &&
    atom.entries("properties").length < declared.size;
  for (const atom of atoms.filter(limitsSiblings))
    notes.push(
      loosened(atom, '"additionalProperties" spares the fields of the schemas that it is combined with'),
    );

  const required = new Set(atoms.flatMap((atom) => atom.texts("required")));
  for (const key of required)
    if (!declared.has(key)) declared.set(key, limits.length > 0 ? limits : [node.with({})]);
  if (declared.delete("__proto__"))
    notes.push(leftOut(node, 'a field named "__proto__" is never read or written'));
  const fields = new Map<string, Field>();
  for (const [key, schemas] of declared)
    fields.set(key, { shape: shapeOf(schemas, `${hint} ${key}`), required: required.has(key) });
  const type = {
    kind: "object",
    fields,
    others,
    bases: [],
    ...boundsIn(atoms, "minProperties", "maxProperties"),
  } as const;
  return withKeys(type, atoms, reading);
}

/** Whether fields are declared elsewhere: under a condition, or by the schemas that extend this one. */
const mayHaveMore = (atoms: readonly Node[], nodes: readonly Node[]): boolean =>
  nodes.some((node) => node.get("discriminator")) ||
  atoms.some((atom) => CONDITIONAL.some((key) => atom.get(key)));

/** zod can limit the keys only of a record, and by one rule. */
function withKeys(
  type: ObjectType,
  atoms: readonly Node[],
  { node, hint, notes, shapeOf }: Reading,
): ObjectType {
  const names = atoms.flatMap((atom) => atom.get("propertyNames") ?? []);
  const patterns = atoms.flatMap((atom) => atom.entries("patternProperties"));
  const keysOf = (rules: readonly Node[], more = {}) =>
    shapeOf([...rules, node.with({ type: "string", ...more })], `${hint}Key`);
  const [[pattern, values] = [], another] = patterns;
  const isRecord = type.fields.size === 0;
  if (pattern === undefined || !values) {
    if (names.length === 0) return type;
    if (isRecord) return { ...type, keys: keysOf(names) };
  } else if (
    isRecord &&
    !another &&
    names.length === 0 &&
    typeof type.others === "string" &&
    toRegExp(pattern)
  ) {
    const others = shapeOf([values], `${hint}Value`);
    return { ...type, keys: keysOf([], { pattern }), others, othersFree: type.others !== "refused" };
  }
  notes.push(loosened(node, `"${values ? "patternProperties" : "propertyNames"}" is not checked`));
  return values ? { ...type, others: "kept" } : type;
}
