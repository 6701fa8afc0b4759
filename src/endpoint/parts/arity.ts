import { Mismatch } from "../../codec/mismatch.js";
import {
  aritiesOf,
  childrenOf,
  fieldsOf,
  otherFieldsOf,
  type Schema,
  variantsOf,
} from "../../codec/schema.js";
import type { SchemaFault } from "../../codec/soundness.js";

// Brackets can spell any shape. These are the limits of the other spellings.

export const isScalar = (schema: Schema): boolean => aritiesOf(schema).every((arity) => arity === "scalar");

/** Whether the schema is a union of a scalar with a list or an object. */
export const isMixed = (schema: Schema): boolean => aritiesOf(schema).includes("scalar") && !isScalar(schema);

/** The schemas of all the fields that an object may have. */
export const valuesOf = (schema: Schema): Schema[] => [
  ...fieldsOf(schema).map(([, field]) => field),
  ...variantsOf(schema).flatMap(({ def }) => otherFieldsOf(def) ?? []),
];

const CURE = 'Use JSON, or a query or form of style "deepObject".';

/** `spreads` is for a place where an object's fields have names of their own, and so differ from a scalar. */
export function flatFault(schema: Schema, spreads = false): SchemaFault | undefined {
  const lists = variantsOf(schema).filter(({ def }) => def.type === "array" || def.type === "tuple");
  if (!lists.flatMap((list) => childrenOf(list.schema)).every(isScalar))
    return { code: "NO_WIRE_FORM", message: `has a list of lists or objects, which it can't spell. ${CURE}` };
  const arities = aritiesOf(schema);
  return arities.length > 1 && arities.includes("object") && !spreads
    ? { code: "AMBIGUOUS_UNION", message: `has a union whose options look alike on the wire. ${CURE}` }
    : undefined;
}

/** Where a scalar is allowed too, a list of one item would arrive as that scalar. */
export function checkNotLone(wire: unknown): void {
  if (Array.isArray(wire) && wire.length === 1)
    throw new Mismatch("A list of one item would arrive as the item. Send the item by itself");
}
