import { type Code, data, library, method, noted, options, zod } from "../code/code.js";
import { assumed, loosened, tally } from "../note.js";
import type { Node } from "../source/node.js";
import type { Bounds, NumberType, Scalar, StringType } from "./shape.js";
import type { View, Writing } from "./variant.js";

/** The formats that are checked. Any other is passed on for readers. */
const FORMATS = new Map([
  ["date-time", zod("iso.datetime", options({ offset: true }))],
  ["date", zod("iso.date")],
  ["duration", zod("iso.duration")],
  ["email", zod("email")],
  ["hostname", zod("hostname")],
  ["ipv4", zod("ipv4")],
  ["ipv6", zod("ipv6")],
  ["uri", zod("url")],
  // z.uuid() also checks the version, which the format doesn't.
  ["uuid", zod("guid")],
]);

export function valuesCode(given: readonly { value: Scalar; doc?: string | undefined }[]): Code {
  const values = [...new Map(given.map((each) => [each.value, each])).values()];
  const [first, second] = values;
  if (first && !second) return zod("literal", first.value);
  const entries = values.map(({ value, doc }) => ({ code: data(value), doc }));
  // z.enum() keeps its values as the keys of an object.
  const isEnum = values.every(({ value }) => typeof value === "string" && value !== "__proto__");
  return zod(isEnum ? "enum" : "literal", { kind: "list", entries });
}

export function bounded(code: Code, { min, max }: Bounds): Code {
  if (min !== undefined && min === max) return method(code, "length", min);
  const least = min === undefined ? code : method(code, "min", min);
  return max === undefined ? least : method(least, "max", max);
}

export function stringCode(type: StringType, view: View): Code {
  if (type.binary && view === "multipart") return zod("file");
  const checked = FORMATS.get(type.format ?? "");
  const code = type.patterns.reduce(
    (earlier, value) => method(earlier, "regex", { kind: "value", value }),
    bounded(checked ?? zod("string"), type),
  );
  const meta = options({ format: checked ? undefined : type.format, contentEncoding: type.contentEncoding });
  return meta ? method(code, "meta", meta) : code;
}

const isSafe = (bound: number) => Math.abs(bound) <= Number.MAX_SAFE_INTEGER;

/** The bounds of int64 itself go without saying. */
const isNatural = (bound: number) => Math.abs(bound) >= 2 ** 63;

/** So do those of `z.int()`, which documents that were made from zod spell out. */
const isImplied = (name: string, bound: number) =>
  (name === "min" && bound === Number.MIN_SAFE_INTEGER) ||
  (name === "max" && bound === Number.MAX_SAFE_INTEGER);

/** Whether the document says that an integer can be past 2^53. */
export function isWide({ integer, format, min, max }: NumberType): boolean {
  if (!integer || (min !== undefined && max !== undefined && isSafe(min) && isSafe(max))) return false;
  return /^u?int64$/.test(format ?? "") || !isSafe(min ?? 0) || !isSafe(max ?? 0);
}

export function numberCode(type: NumberType, node: Node, int64: Writing["int64"]): Code {
  const { integer, format, min, max, above, below, multiples } = type;
  const checks = [
    ...Object.entries({ min, gt: above, max, lt: below }),
    ...multiples.map((step) => ["multipleOf", step] as const),
  ].flatMap(([name, bound]) => (bound === undefined ? [] : { name, bound }));
  if (isWide(type) && int64 === "bigint") {
    const exact = checks.filter(({ bound }) => Number.isSafeInteger(bound));
    const code = exact.reduce(
      (earlier, { name, bound }) => method(earlier, name, BigInt(bound)),
      library("int64"),
    );
    // A parser has rounded such a bound.
    const isLost = checks.some((check) => !exact.includes(check) && !isNatural(check.bound));
    return isLost
      ? noted(code, loosened(node, "a bound that is a fraction or past 2^53 is not checked"))
      : code;
  }
  const code = checks
    .filter(({ name, bound }) => !integer || (isSafe(bound) && !isImplied(name, bound)))
    .reduce(
      (earlier, { name, bound }) => method(earlier, name, bound),
      zod(!integer ? "number" : format === "int32" ? "int32" : "int"),
    );
  if (isWide(type)) {
    const isMeant = checks.some(({ bound }) => !isSafe(bound) && !isNatural(bound));
    const note = assumed(node, "an integer is refused past 2^53, though its bounds allow more; see --int64");
    return noted(code, tally("int64", node), ...(isMeant ? [note] : []));
  }
  return format === undefined || (integer && /^int(32|64)$/.test(format))
    ? code
    : method(code, "meta", options({ format }));
}
