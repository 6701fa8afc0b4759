import * as zod from "zod/v4/core";
import { writeDate } from "../../codec/scalars.js";
import type { Medium, Schema } from "../../codec/schema.js";
import { BINARY, type JsonSchema, NEVER } from "./json-schema.js";

type Check = zod.$ZodChecks["_zod"]["def"];

/** A schema's checks. One such as `z.email()` is its own first check. */
export function checksOf(schema: Schema): Check[] {
  const own = schema._zod.traits.has("$ZodCheck") ? [schema] : [];
  // zod's base types hide which kind a check is.
  return [...own, ...(schema._zod.def.checks ?? [])].map(({ _zod }) => _zod.def as Check);
}

const NO_METADATA = zod.registry<Record<string, unknown>>();

/** What zod itself makes of a scalar's checks. */
function keywordsOf(schema: Schema): JsonSchema {
  const options = { metadata: NO_METADATA, io: "input", unrepresentable: "any" } as const;
  const { $schema: _, ...keywords }: Record<string, unknown> = zod.toJSONSchema(schema, options);
  return keywords;
}

const FORMATS = new Set("date date-time duration email hostname ipv4 ipv6 uri uuid".split(" "));

/** Patterns that say no more than their format. Tools that make up examples do better without them. */
const { email, guid, uuid, date, datetime, duration, hostname, ipv4, ipv6 } = zod.regexes;
const IMPLIED = new Set(
  [email, guid, uuid(), date, datetime({ offset: true }), duration, hostname, ipv4, ipv6].map(
    ({ source }) => source,
  ),
);

export function stringSchema(schema: Schema): JsonSchema {
  const { format, pattern, allOf = [], ...keywords } = keywordsOf(schema);
  const known = FORMATS.has(String(format));
  const flagged = checksOf(schema).flatMap((check) =>
    "pattern" in check && check.pattern && /[imsv]/.test(check.pattern.flags) ? check.pattern.source : [],
  );
  const [first, ...more] = [pattern, ...allOf.map((each) => each.pattern)]
    .filter((source) => typeof source === "string")
    .filter((source) => !(known && IMPLIED.has(source)) && !flagged.includes(source) && isPortable(source));
  return {
    ...keywords,
    format: known ? format : undefined,
    pattern: first,
    allOf: more.length > 0 ? more.map((source) => ({ pattern: source })) : undefined,
  };
}

/** JSON Schema reads a pattern with the `u` flag and no other. One that would then be wrong is left out. */
function isPortable(source: string): boolean {
  try {
    return Boolean(new RegExp(source, "u"));
  } catch {
    return false;
  }
}

const NUMBER_FORMATS: Record<string, string> = { int32: "int32", float32: "float", float64: "double" };

/** An integer keeps its bounds of ±(2^53 − 1), which `int64` doesn't tell. Those of a double go without saying. */
export function numberSchema(schema: Schema): JsonSchema {
  const { type, minimum, maximum, ...keywords } = keywordsOf(schema);
  const named = checksOf(schema).findLast((check) => check.check === "number_format")?.format ?? "";
  const chosen = (bound: unknown) => (Math.abs(Number(bound)) < Number.MAX_VALUE ? bound : undefined);
  const format = NUMBER_FORMATS[named] ?? (type === "integer" ? "int64" : undefined);
  return { type, format, minimum: chosen(minimum), maximum: chosen(maximum), ...keywords };
}

export function bigIntSchema(schema: Schema): JsonSchema {
  const format = checksOf(schema).find((check) => check.check === "bigint_format")?.format;
  return { type: "string", format, pattern: "^-?[0-9]+$", ...spelledBounds(schema, String) };
}

/** The extension says that all 64 bits are taken. Most tools would round those bounds if they were written out. */
export function int64Schema(schema: Schema): JsonSchema {
  const bounds = checksOf(schema).flatMap((check): (readonly [string, number | bigint])[] => {
    if (check.check === "multiple_of") return [["multipleOf", check.value] as const];
    if (check.check !== "greater_than" && check.check !== "less_than") return [];
    const [keyword, inward] =
      check.check === "greater_than" ? (["minimum", 1n] as const) : (["maximum", -1n] as const);
    // A bound has the type of its schema.
    return [[keyword, (check.value as bigint) + (check.inclusive ? 0n : inward)] as const];
  });
  const exact = bounds
    .map(([keyword, bound]) => [keyword, Number(bound)] as const)
    .filter(([, bound]) => Number.isSafeInteger(bound));
  return { type: "integer", format: "int64", ...Object.fromEntries(exact), "x-bigint": true };
}

export function dateSchema(schema: Schema): JsonSchema {
  const bounds = spelledBounds(schema, (bound) => writeDate(new Date(Number(bound))));
  return { type: "string", format: "date-time", ...bounds };
}

/** JSON Schema has no bounds for what travels as a string. */
function spelledBounds(schema: Schema, spell: (bound: unknown) => unknown): JsonSchema {
  const bounds = checksOf(schema).flatMap((check) => {
    if (check.check !== "greater_than" && check.check !== "less_than") return [];
    const end = check.check === "greater_than" ? "minimum" : "maximum";
    return [[`x-${check.inclusive ? "" : "exclusive-"}${end}`, spell(check.value)] as const];
  });
  return Object.fromEntries(bounds);
}

export function fileSchema(schema: Schema): JsonSchema {
  const { minLength, maxLength, contentMediaType } = keywordsOf(schema);
  return { ...BINARY, contentMediaType, minLength, maxLength };
}

/** An enum, a literal or null. Text has no spelling for null. */
export function valuesSchema(schema: Schema, medium: Medium): JsonSchema {
  const values = [...(schema._zod.values ?? [])]
    .filter((value) => value !== undefined && (value !== null || medium === "json"))
    .map((value) => (typeof value === "bigint" ? String(value) : value));
  const number = values.every((value) => typeof value !== "number" || Number.isInteger(value))
    ? "integer"
    : "number";
  const typeOf = (value: unknown) =>
    value === null ? "null" : typeof value === "number" ? number : typeof value;
  const types = [...new Set(values.map(typeOf))];
  const type = types.length > 1 ? types : types[0];
  if (type === undefined) return NEVER;
  if (type === "null") return { type };
  return values.length === 1 ? { type, const: values[0] } : { type, enum: values };
}
