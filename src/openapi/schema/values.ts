import { util } from "zod/v4/core";
import { compileDecoder } from "../../codec/decoder.js";
import { compileEncoder } from "../../codec/encoder.js";
import { absenceOf } from "../../codec/fields.js";
import { defOf, isOmissible, type Schema, wireChildrenOf } from "../../codec/schema.js";
import { isEqual } from "../equal.js";
import type { Use } from "./json-schema.js";

// What depends on particular values is put to the codecs themselves, so the document can't disagree with them.

const REFUSED = Symbol();
const PENDING = Symbol();

/** What a codec gives. The document is made at once, so it can't wait for an async refinement. */
function attempt(convert: (value: unknown) => unknown, value: unknown): unknown {
  try {
    const result = convert(value);
    if (!(result instanceof Promise)) return result;
    result.catch(() => {});
    return PENDING;
  } catch {
    return REFUSED;
  }
}

const encoded = (schema: Schema, value: unknown) => attempt(compileEncoder(schema, "json", true), value);

/** A document is plain data, which can't hold an `int64()` past 2^53. A rounded one would be another value. */
const holdsBigInt = (wire: unknown): boolean =>
  typeof wire === "bigint" ||
  (typeof wire === "object" && wire !== null && Object.values(wire).some(holdsBigInt));

/** An example or a default as it travels. One that the schema doesn't take is kept as it was written. */
export function wireFormOf(schema: Schema, value: unknown): unknown {
  const wire = encoded(schema, value);
  if (wire === REFUSED || wire === PENDING) return value;
  return holdsBigInt(wire) ? undefined : wire;
}

/** A value as it travels, in a list that is empty if the schema refuses it. */
export function fittingWireFormOf(schema: Schema, value: unknown): unknown[] {
  const wire = encoded(schema, value);
  return wire === REFUSED || wire === undefined || holdsBigInt(wire) ? [] : [wire === PENDING ? value : wire];
}

/** A default as it travels, unless it is computed: that one would change the document at every run. */
export function defaultOf(schema: Schema): unknown {
  const def = defOf(schema);
  if (def.type !== "default" && def.type !== "prefault") return undefined;
  const [value, again] = [def.defaultValue, def.defaultValue];
  if (readsClock(value, again)) return undefined;
  // A prefault is an input. A default that no input gives, as after a transform, has no form on the wire.
  const refused = def.type === "default" && encoded(def.innerType, value) === REFUSED;
  if (refused) return undefined;
  const wire = wireFormOf(def.innerType, value);
  return value === again || isEqual(wire, wireFormOf(def.innerType, again)) ? wire : undefined;
}

const DAY_MS = 86_400_000;

/** zod hides whether a default is a function, and two readings of the clock in a row are alike. */
function readsClock(value: unknown, again: unknown): boolean {
  const isNow = (ms: number) => Math.abs(ms - Date.now()) <= DAY_MS;
  if (value instanceof Date) return value !== again;
  if (typeof value === "number") return isNow(value) || isNow(value * 1000);
  if (typeof value === "string") return /^\d{4}-/.test(value) && isNow(Date.parse(value));
  if (!Array.isArray(value) && !util.isPlainObject(value)) return false;
  const twins = Object.values(again ?? {});
  return Object.values(value).some((item, index) => readsClock(item, twins[index]));
}

/** Whether a field or parameter is always there. `nested` is for a form's field that holds JSON. */
export function isRequired(field: Schema, { direction, medium }: Use, nested = false): boolean {
  if (isOmissible(field)) {
    if (direction === "request") return isPreprocessed(field) && !takesAbsence(field, undefined, "json");
    if (defOf(field).type === "optional" && !wireChildrenOf(field).some(isOmissible)) return false;
    return (
      attempt(compileEncoder(field, medium === "json" || nested ? "json" : "text", true), undefined) !==
      undefined
    );
  }
  const absence = medium === "json" ? undefined : absenceOf(field, nested);
  return absence === undefined || !takesAbsence(field, absence, nested ? "json" : "text");
}

/** zod calls such a field optional, and leaves it to the function what absence means. */
function isPreprocessed(field: Schema): boolean {
  const def = defOf(field);
  return def.type === "pipe" && defOf(def.in).type === "transform";
}

const takesAbsence = (field: Schema, absence: unknown, medium: "json" | "text"): boolean =>
  attempt(compileDecoder(field, medium, false), medium === "json" ? absence : undefined) !== REFUSED;
