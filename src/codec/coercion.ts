import { util } from "zod/v4/core";
import { custom, withDef } from "./rewrite.js";
import { type Def, defOf, type Schema } from "./schema.js";

export const coerces = (def: Def): boolean => "coerce" in def && def.coerce === true;

/**
 * A `z.coerce` schema for a value that is being sent. It still converts another spelling of the same value,
 * as a database driver may give. It doesn't make one up, as `new Date(null)` and `Number("")` do.
 */
export function withoutInventing(schema: Schema): Schema {
  const [{ type }, strict] = [defOf(schema), withDef(schema, { coerce: false })];
  return custom(schema, (payload, context) =>
    (spellsValue(payload.value, type) ? schema : strict)._zod.run(payload, context),
  );
}

function spellsValue(value: unknown, type: string): boolean {
  if (value === null || value === undefined || Array.isArray(value)) return false;
  if (type === "boolean") return [0, 1, "1", "true"].includes(value as string);
  if (typeof value === "boolean") return type !== "date";
  // A class such as URL or Decimal has a `toString` of its own.
  // oxlint-disable-next-line typescript/no-base-to-string -- that is the text to detect
  const text = String(util.isPlainObject(value) ? { ...value } : value);
  if (typeof value === "object") return !text.startsWith("[object ");
  if (type === "string") return typeof value !== "function";
  // Past 2^53, a number doesn't keep every digit.
  const rounded = type === "number" && /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text));
  return text.trim() !== "" && !rounded;
}
