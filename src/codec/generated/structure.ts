import { type $ZodRecordDef, type $ZodTupleDef, $ZodURL, util } from "zod/v4/core";
import { callsUser, childrenOf, type Def, defOf, isDefaulted, isOmissible, type Schema } from "../schema.js";
import { checksOf, testScalar } from "./checks.js";
import { type Code, giveUpIf, type Program, refuseUnless } from "./program.js";

// How the decoder and the serializer both take a container apart. Its variable is always `value`.

export const IS_OBJECT = refuseUnless('typeof value === "object" && value !== null && !Array.isArray(value)');
export const IS_ARRAY = refuseUnless("Array.isArray(value)");

/** Beyond this many, a lookup beats a chain of comparisons. */
export const FEW = 8;

/** The values of an enum, a literal, `z.null()` and the like. */
export const listedValuesOf = (schema: Schema): unknown[] => [...(schema._zod.values ?? [undefined])];

export function isOneOf(program: Program, values: readonly unknown[], value: Code): Code {
  if (values.length > FEW || values.some(Number.isNaN))
    return `${program.value(new Set(values))}.has(${value})`;
  return `(${values.map((listed) => `${value} === ${program.value(listed)}`).join(" || ") || "false"})`;
}

/** An exact optional leaves undefined for its inner schema to refuse. */
export const isExact = (optional: Schema): boolean => optional._zod.traits.has("$ZodExactOptional");

/** Before 4.5, zod counts a string's length in another way, and takes a default for an optional value. */
export const isFromOlderZod = (schema: Schema): boolean =>
  schema._zod.version.minor < 5 ||
  childrenOf(schema).some((child) => child._zod.optin === "optional" && isDefaulted(child));

/** Whether a container is one of the rare kinds that the functions here don't cover. */
export function isExotic(def: Def): boolean {
  if (def.type === "tuple") return def.items.some(isOmissible);
  if (def.type === "record") return def.mode === "loose" || !hasSimpleKeys(def.keyType);
  if (def.type !== "object") return false;
  // A missing field with such a name would be read from the prototype.
  return (
    Object.keys(def.shape).some((name) => name in Object.prototype) ||
    Object.getOwnPropertySymbols(def.shape).length > 0
  );
}

function hasSimpleKeys(key: Schema): boolean {
  const def = defOf(key);
  const checks = checksOf(key);
  if (def.type === "enum" || def.type === "literal") {
    return (
      checks.length === 0 &&
      listedValuesOf(key).every((name) => typeof name === "string" && name !== "__proto__")
    );
  }
  const rewrites = checks.some((check) => check._zod.def.check === "overwrite" || check instanceof $ZodURL);
  return def.type === "string" && !def.coerce && !isFromOlderZod(key) && !rewrites && !callsUser(def);
}

/** A declared field of an object, and the variable that holds its value. */
export interface Field {
  readonly key: Code;
  readonly variable: Code;
  /** The schema that says whether the field may be left out. */
  readonly schema: Schema;
}

export const isPresent = ({ key, variable }: Field): Code => `(${variable} !== undefined || ${key} in value)`;

/** Whether a key that isn't there is passed over, without a look at its schema. */
export const isSkipped = ({ schema: { _zod } }: Field): boolean =>
  _zod.optin === "optional" && _zod.optout === "optional";

/** Reads a field and runs `checks` on it, by zod's rules for a key that isn't there. */
export function readField(field: Field, checks: Code): Code {
  const { key, variable, schema } = field;
  const read = `var ${variable} = value[${key}];`;
  if (!isOmissible(schema)) return read + refuseUnless(isPresent(field)) + checks;
  if (isSkipped(field)) return `${read} if ${isPresent(field)} {${checks}}`;
  // zod overlooks it if such a default doesn't fit.
  const forgiving = schema._zod.optout === "optional" && defOf(schema).type !== "optional";
  return read + (forgiving ? giveUpIf(`!${isPresent(field)}`) : "") + checks;
}

/** Statements that make an object of the fields, as `result`. */
export function buildObject(fields: readonly Field[]): Code {
  // As many fields as the order allows go in one literal, which is the fastest way to make an object.
  const literal: Code[] = [];
  const assignments: Code[] = [];
  for (const field of fields) {
    const { optin, optout } = field.schema._zod;
    const assign = `result[${field.key}] = ${field.variable};`;
    if (optin === "optional" || (optin && optout === "optional"))
      assignments.push(`if ${isPresent(field)} ${assign}`);
    else if (assignments.length > 0) assignments.push(assign);
    else literal.push(`${field.key}: ${field.variable}`);
  }
  return `const result = {${literal.join()}}; ${assignments.join("")}`;
}

/** A loop over the keys that an object doesn't declare, each as `key`. */
export function eachOtherKey(program: Program, declared: readonly unknown[], body: Code): Code {
  return `for (const key in value) if (!${isOneOf(program, declared, "key")}) {${body}}`;
}

/** A loop over a record's keys, each as `key`. `onUnknown` runs for a key that an enum doesn't list. */
export function eachRecordKey(program: Program, def: $ZodRecordDef, onUnknown: Code, body: Code): Code {
  const isRecord =
    IS_OBJECT + refuseUnless(`value.constructor === Object || ${program.value(util.isPlainObject)}(value)`);
  const eachOwn = (test: Code) => `${isRecord}${giveUpIf("Object.getOwnPropertySymbols(value).length > 0")}
    for (const key of Object.keys(value)) if (key !== "__proto__") {${test}${body}}`;
  if (!def.keyType._zod.values) {
    const copy = program.variable();
    return eachOwn(`var ${copy} = key; ${testScalar(program, def.keyType, copy)}`);
  }
  // In the order that an object would hold them.
  const listed = Object.keys(Object.fromEntries(listedValuesOf(def.keyType).map((name) => [name, true])));
  if (def.partial) return eachOwn(`if (!${isOneOf(program, listed, "key")}) {${onUnknown} continue;}`);
  const others = onUnknown && eachOtherKey(program, listed, onUnknown);
  return `${isRecord}${others} for (const key of ${program.value(listed)}) {${body}}`;
}

export const testTuple = ({ items, rest }: $ZodTupleDef): Code =>
  IS_ARRAY + (rest ? "" : refuseUnless(`value.length === ${items.length}`));
