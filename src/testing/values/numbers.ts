import { util } from "zod/v4/core";
import type { Schema } from "../../codec/schema.js";
import { checksOf } from "../../openapi/schema/scalars.js";
import { type Bounds, moved, overlap, rangeOf } from "./bounds.js";
import { among, fc, type Values } from "./fast-check.js";
import { usualRangeOf } from "./vocabulary.js";

const SAFE: Bounds = { min: Number.MIN_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER };

export function numbers(schema: Schema, name: string): Values[] {
  const checks = checksOf(schema);
  const format = checks.findLast((check) => check.check === "number_format")?.format ?? "float64";
  const [min, max] = util.NUMBER_FORMAT_RANGES[format];
  const range = rangeOf(schema, { min, max }, Number);
  if (range.min > range.max) return [];
  const whole = format.includes("int");
  const step = Number(checks.findLast((check) => check.check === "multiple_of")?.value ?? 0);
  const wish = usualRangeOf(name);
  const usual = overlap(wish, range).find((shared) => shared.min < shared.max) ?? moved(wish, range);
  const edges = [0, -1, range.min, range.max].filter((edge) => edge >= range.min && edge <= range.max);
  return [
    ...multiples(usual, step || (whole ? 1 : 0.01)),
    ...(step || whole ? [] : [fc.double({ ...range, noNaN: true })]),
    ...(step ? multiples(range, step) : []),
    ...among(edges),
    ...multiples(range, 1),
  ];
}

function multiples({ min, max }: Bounds, step: number): Values[] {
  return overlap({ min: Math.ceil(min / step), max: Math.floor(max / step) }, SAFE)
    .map((counts) => fc.integer(counts))
    .map((counts) => (step === 1 ? counts : counts.map((count) => Number((count * step).toPrecision(15)))));
}

export function bigInts(schema: Schema): Values[] {
  const checks = checksOf(schema);
  const format = checks.findLast((check) => check.check === "bigint_format")?.format;
  const [min, max] = format ? util.BIGINT_FORMAT_RANGES[format] : [-(2n ** 256n), 2n ** 256n];
  const range = rangeOf<bigint>(schema, { min, max }, BigInt);
  if (range.min > range.max) return [];
  const step = BigInt(checks.findLast((check) => check.check === "multiple_of")?.value ?? 1);
  const start = range.min > 1n ? range.min : range.max > 1n ? 1n : range.max - 1000n;
  const usual = fc.bigInt({ min: start / step, max: start / step + 1000n });
  return [usual.map((count) => count * step), fc.bigInt(range)];
}

// Fixed, because a seed must give the same values on any day.
const RECENT: Bounds = { min: Date.UTC(2025, 0), max: Date.UTC(2026, 0) };
const RFC_3339: Bounds = { min: Date.parse("0001-01-01"), max: Date.parse("9999-12-31") };

export const recentDates = (range = RFC_3339): Values<Date> =>
  fc.integer(moved(RECENT, range)).map((ms) => new Date(Math.max(range.min, ms - (ms % 60_000))));

export function dates(schema: Schema): Values[] {
  const range = rangeOf(schema, RFC_3339, Number);
  if (range.min > range.max) return [];
  return [
    recentDates(range),
    fc.date({ min: new Date(range.min), max: new Date(range.max), noInvalidDate: true }),
  ];
}
