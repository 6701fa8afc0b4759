import {
  childrenOf,
  defOf,
  isOmissible,
  otherFieldsOf,
  type Schema,
  type Variant,
  variantsOf,
} from "../../codec/schema.js";

// A value goes by the first schema that takes it, and an object's schema strips the fields that it doesn't
// name. So `{ message }` must come after `{ message, role }`.

/** The items in an order in which no schema spoils a later one's values, if there is such an order. */
export function inPrecedence<T extends { readonly schema: Schema }>(items: readonly T[]): T[] | undefined {
  if (items.length < 2) return [...items];
  const spoils = ({ schema: earlier }: T, { schema: later }: T) => effectOf(earlier, later, []) === STRIPS;
  const first = items.find((item) => items.every((other) => other === item || !spoils(item, other)));
  const rest = first && inPrecedence(items.toSpliced(items.indexOf(first), 1));
  return rest && [first, ...rest];
}

/** The worst that one schema does to the values of another. */
const REJECTS = 0;
const KEEPS = 1;
const STRIPS = 2;

/** The pairs that are being compared further up, at which a recursive schema stops. */
type Open = readonly (readonly [Schema, Schema])[];

function effectOf(earlier: Schema, later: Schema, open: Open): number {
  if (earlier === later || open.some(([a, b]) => a === earlier && b === later)) return KEEPS;
  const inner: Open = [...open, [earlier, later]];
  const effects = variantsOf(earlier).flatMap((a) => variantsOf(later).map((b) => effectOn(a, b, inner)));
  // `.catch()` takes anything, and puts its own value in the place of a misfit.
  if (defOf(earlier).type === "catch" && effects.includes(REJECTS)) return STRIPS;
  const bothNull = [earlier, later].every(isNullable);
  return Math.max(bothNull ? KEEPS : REJECTS, ...effects);
}

function isNullable(schema: Schema): boolean {
  const def = defOf(schema);
  return def.type === "nullable" || ("innerType" in def && isNullable(def.innerType));
}

function effectOn(a: Variant, b: Variant, open: Open): number {
  const [taken, given] = [kindOf(a), kindOf(b)];
  if (taken === "any") return KEEPS;
  if (given === "any") return taken === "scalar" ? KEEPS : STRIPS;
  if (taken !== given) return REJECTS;
  if (taken === "object") return effectOnObject(a, b, open);
  if (taken === "scalar") return mayShareValue(a, b) ? KEEPS : REJECTS;
  const items = childrenOf(a.schema).flatMap((x) => childrenOf(b.schema).map((y) => effectOf(x, y, open)));
  return Math.max(KEEPS, ...items);
}

const KINDS: Record<string, "any" | "object" | "list"> = {
  any: "any",
  unknown: "any",
  object: "object",
  record: "object",
  array: "list",
  tuple: "list",
};

const kindOf = ({ def }: Variant) => KINDS[def.type] ?? "scalar";

function mayShareValue(a: Variant, b: Variant): boolean {
  const [left, right] = [a.schema._zod.values, b.schema._zod.values];
  if (left && right) return [...left].some((value) => right.has(value));
  const typesOf = ({ schema, def }: Variant) =>
    [...(schema._zod.values ?? [])].map((value): string => typeof value).concat(def.type);
  const onWire = (type: string) =>
    ["number", "boolean", "literal", "enum"].includes(type) ? type : "string";
  return typesOf(a).some((type) => typesOf(b).map(onWire).includes(onWire(type)));
}

/** A strict object counts as one that strips, since the client tolerates fields that it doesn't know. */
function effectOnObject(a: Variant, b: Variant, open: Open): number {
  const fieldsOf = ({ def }: Variant) => new Map(def.type === "object" ? Object.entries(def.shape) : []);
  const [left, right] = [fieldsOf(a), fieldsOf(b)];
  let worst = KEEPS;
  // The empty key stands for all that neither side names.
  for (const key of new Set([...left.keys(), ...right.keys(), ""])) {
    const [x, y] = [left.get(key), right.get(key)];
    const [taker, giver] = [x ?? otherFieldsOf(a.def), y ?? otherFieldsOf(b.def)];
    const effect = !giver ? REJECTS : taker ? effectOf(taker, giver, open) : STRIPS;
    if (effect === REJECTS && [x, y].some((field) => field && !isOmissible(field))) return REJECTS;
    worst = Math.max(worst, effect);
  }
  return worst;
}
