import {
  type $ZodObjectDef,
  type $ZodRecordDef,
  type $ZodTupleDef,
  type $ZodUnionDef,
  $ZodURL,
  util,
} from "zod/v4/core";
import { isSpelled } from "../scalars.js";
import { aritiesOf, callsUser, contains, defOf, isOmissible, type Schema } from "../schema.js";
import { checksOf, testScalar } from "./checks.js";
import { type Code, type Program, refuseUnless, unsupported } from "./program.js";

// How the decoder and the serializer both take a container apart. Its variable is always `value`.

export const IS_OBJECT = refuseUnless('typeof value === "object" && value !== null && !Array.isArray(value)');
export const IS_ARRAY = refuseUnless("Array.isArray(value)");

/** Beyond this many, a lookup beats a chain of comparisons. */
export const FEW = 8;

/** The values of an enum, a literal, `z.null()` and the like. */
export function listedValuesOf(schema: Schema): unknown[] {
  const values = [...(schema._zod.values ?? [undefined])];
  return values.some(Number.isNaN) ? unsupported() : values;
}

export function isOneOf(program: Program, values: readonly unknown[], value: Code): Code {
  if (values.length > FEW) return `${program.value(new Set(values))}.has(${value})`;
  return `(${values.map((listed) => `${value} === ${program.value(listed)}`).join(" || ") || "false"})`;
}

/** Whether an optional leaves undefined to what it wraps: a default to fill, or an exact optional to refuse. */
export const passesUndefinedOn = (optional: Schema, inner: Schema): boolean =>
  inner._zod.optin === "defaulted" || optional._zod.traits.has("$ZodExactOptional");

export function declaredFieldsOf({ shape }: $ZodObjectDef): [string, Schema][] {
  const exotic = Object.hasOwn(shape, "__proto__") || Object.getOwnPropertySymbols(shape).length > 0;
  return exotic ? unsupported() : Object.entries(shape);
}

/** Reads a field into `variable` and runs `checks` on it, by zod's rules for a key that isn't there. */
export function readField(field: Schema, key: Code, variable: Code, checks: Code): Code {
  const read = `var ${variable} = value[${key}];`;
  const present = `${variable} !== undefined || ${key} in value`;
  if (!isOmissible(field)) return read + refuseUnless(present) + checks;
  return field._zod.optin === "optional" ? `${read} if (${present}) {${checks}}` : read + checks;
}

/** A loop over the keys that an object doesn't declare, each as `key`. */
export function eachOtherKey(program: Program, declared: readonly unknown[], body: Code): Code {
  return `for (const key in value) if (!${isOneOf(program, declared, "key")}) {${body}}`;
}

/** A loop over a record's keys, each as `key`. `onUnknown` runs for a key that an enum doesn't list. */
export function eachRecordKey(program: Program, def: $ZodRecordDef, onUnknown: Code, body: Code): Code {
  if (def.mode === "loose") unsupported();
  const isRecord = refuseUnless(`${program.value(util.isPlainObject)}(value)`);
  const eachOwn = (test: Code) => `${isRecord}
    for (const key of Reflect.ownKeys(value)) {
      if (key === "__proto__" || !Object.prototype.propertyIsEnumerable.call(value, key)) continue;
      ${test}${body}
    }`;
  if (!def.keyType._zod.values) return eachOwn(testKey(program, def.keyType));
  const listed = listedKeysOf(def.keyType);
  if (def.partial) return eachOwn(`if (!${isOneOf(program, listed, "key")}) {${onUnknown} continue;}`);
  const others = onUnknown && eachOtherKey(program, listed, onUnknown);
  return `${isRecord}${others} for (const key of ${program.value(listed)}) {${body}}`;
}

function testKey(program: Program, key: Schema): Code {
  const def = defOf(key);
  const rewrites = checksOf(key).some(
    (check) => check._zod.def.check === "overwrite" || check instanceof $ZodURL,
  );
  if (def.type !== "string" || def.coerce || rewrites || callsUser(def)) unsupported();
  const copy = program.variable();
  return `var ${copy} = key; ${testScalar(program, key, copy)}`;
}

/** In the order that an object would hold them. */
function listedKeysOf(key: Schema): string[] {
  const values = listedValuesOf(key);
  const simple = ["enum", "literal"].includes(defOf(key).type) && checksOf(key).length === 0;
  if (!simple || values.some((value) => typeof value !== "string" || value === "__proto__")) unsupported();
  return Object.keys(Object.fromEntries(values.map((value) => [value, true])));
}

export function testTuple({ items, rest }: $ZodTupleDef): Code {
  if (items.some(isOmissible)) unsupported();
  return IS_ARRAY + (rest ? "" : refuseUnless(`value.length === ${items.length}`));
}

/** The body of a union's function. */
export function chooseOption(program: Program, def: $ZodUnionDef, union: Schema): Code {
  if (checksOf(union).length > 0) unsupported();
  if ("discriminator" in def && !("unionFallback" in def && def.unionFallback)) {
    return chooseByTag(program, def.options, String(def.discriminator));
  }
  // An exclusive union counts its matches, and a refinement's answer would come too late to choose by.
  if (def.inclusive === false || contains(union, callsUser) || backtracksDeeply(def)) unsupported();
  const result = program.variable();
  const tries = def.options.map(
    (option) =>
      `var ${result} = ${program.call(option, "value")}; if (${result} !== REFUSED) return ${result};`,
  );
  return `${tries.join("")} return REFUSED;`;
}

function chooseByTag(program: Program, options: readonly Schema[], key: string): Code {
  const tagsOf = (option: Schema) => [...(option._zod.propValues?.[key] ?? unsupported())];
  const tags = options.flatMap(tagsOf);
  if (new Set(tags).size < tags.length || tags.some((tag) => isSpelled(tag, "json"))) unsupported();
  const cases = options.map((option) => {
    const labels = tagsOf(option).map((tag) => `case ${program.value(tag)}:`);
    return `${labels.join("")} return ${program.call(option, "value")};`;
  });
  return `${IS_OBJECT} switch (value[${program.value(key)}]) {${cases.join("")}} return REFUSED;`;
}

/** Two options that both descend into the union again take exponential time, which zod avoids with a memo. */
function backtracksDeeply(def: $ZodUnionDef): boolean {
  const descending = def.options.filter((option) => contains(option, (inner) => inner === def));
  const arities = descending.flatMap(aritiesOf);
  return new Set(arities).size < arities.length;
}
