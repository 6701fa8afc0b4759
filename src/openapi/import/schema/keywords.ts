import { isFields, listOf, type Node } from "../source/node.js";

const isNumber = (value: unknown) => Number.isFinite(value);
const isCount = (value: unknown) => Number.isInteger(value) && Number(value) >= 0;
const isText = (value: unknown) => typeof value === "string";
const isFlag = (value: unknown) => typeof value === "boolean";
const isSchema = (value: unknown) => isFields(value) || isFlag(value);
const isBound = (value: unknown) => isNumber(value) || isFlag(value);
const TYPE_WORDS = new Set<unknown>([
  ..."string number integer boolean array object null file".split(" "),
  null,
]);
const isTypeName = (name: unknown) => TYPE_WORDS.has(name);

export type TypeName = "string" | "number" | "integer" | "boolean" | "array" | "object";

/** The keywords that limit a value: how to tell a well-formed one, and the type that it speaks of. */
export const KEYWORDS = new Map<string, readonly [isValid: (value: unknown) => boolean, type?: TypeName]>([
  ["type", [(value) => listOf(value).every(isTypeName)]],
  ["enum", [(value) => Array.isArray(value) && value.length > 0]],
  ["const", [() => true]],
  ["format", [isText]],
  ["contentMediaType", [isText]],
  ["contentEncoding", [isText]],
  ["minLength", [isCount, "string"]],
  ["maxLength", [isCount, "string"]],
  ["pattern", [isText, "string"]],
  ["minimum", [isNumber, "number"]],
  ["maximum", [isNumber, "number"]],
  ["exclusiveMinimum", [isBound, "number"]],
  ["exclusiveMaximum", [isBound, "number"]],
  ["multipleOf", [(value) => isNumber(value) && Number(value) > 0, "number"]],
  ["items", [(value) => isSchema(value) || Array.isArray(value), "array"]],
  ["prefixItems", [Array.isArray, "array"]],
  ["additionalItems", [isSchema, "array"]],
  ["minItems", [isCount, "array"]],
  ["maxItems", [isCount, "array"]],
  ["uniqueItems", [isFlag, "array"]],
  ["properties", [isFields, "object"]],
  ["required", [Array.isArray, "object"]],
  ["additionalProperties", [isSchema, "object"]],
  ["unevaluatedProperties", [isSchema, "object"]],
  ["patternProperties", [isFields, "object"]],
  ["propertyNames", [isSchema, "object"]],
  ["minProperties", [isCount, "object"]],
  ["maxProperties", [isCount, "object"]],
]);

/** Keywords that may declare fields under a condition. */
export const CONDITIONAL = ["if", "dependentSchemas", "dependencies"];
/** Keywords that zod has no words for. */
export const NOT_CHECKED = ["not", "contains", "unevaluatedItems", "dependentRequired", ...CONDITIONAL];

/** The types that a schema names. YAML reads an unquoted `null` in their list as no text. */
export function typeNamesOf(node: Node): string[] | undefined {
  const given = node.raw("type");
  if (given === undefined || given === null || !listOf(given).every(isTypeName)) return undefined;
  return listOf(given).map((name) => (name === "file" ? "string" : isText(name) ? name : "null"));
}

export const allowsType = (names: readonly string[], name: string): boolean =>
  names.includes(name) || (name === "integer" && names.includes("number"));

/** The values that a schema lists. */
export function listedIn(node: Node): readonly unknown[] | undefined {
  const only = node.raw("const");
  const several = node.raw("enum");
  return only !== undefined ? [only] : Array.isArray(several) && several.length > 0 ? several : undefined;
}

export const numbersIn = (atoms: readonly Node[], key: string): number[] =>
  atoms.map((atom) => atom.raw(key)).filter((value) => typeof value === "number");

export const highest = (values: readonly number[]) => (values.length > 0 ? Math.max(...values) : undefined);
export const lowest = (values: readonly number[]) => (values.length > 0 ? Math.min(...values) : undefined);

/** The tightest bounds that a pair of keywords such as `minItems` and `maxItems` gives. */
export function boundsIn(atoms: readonly Node[], least: string, most: string) {
  const max = lowest(numbersIn(atoms, most).filter(Number.isSafeInteger));
  return { min: highest(numbersIn(atoms, least)) || undefined, max };
}
