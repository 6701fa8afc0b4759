import type { Schema } from "../../codec/schema.js";
import { checksOf } from "../../openapi/schema/scalars.js";
import { sizeOf } from "./bounds.js";
import { fc, type Values } from "./fast-check.js";
import { addressesOf, usualOfFormat } from "./formats.js";
import { usualTextsOf, words } from "./vocabulary.js";

/** How far past its least length a string may go. */
const SPREAD = 300;

export function strings(schema: Schema, name: string): Values[] {
  const { min, max } = sizeOf(schema);
  if (min > max) return [];
  const formats = checksOf(schema).filter((check) => check.check === "string_format");
  const addresses = formats.flatMap(addressesOf);
  const dress = (text: string) => formats.reduce(dressed, text);
  const stretch = (text: string) => text.padEnd(min, text).slice(0, max);
  // A server may well contact an address, so none is made up at random.
  if (addresses.length > 0) return addresses.map((texts) => texts.map(dress));
  const usual = [...formats.flatMap(usualOfFormat), ...usualTextsOf(name), words(), words("")];
  const patterned = formats.flatMap(({ pattern }) => matching(pattern));
  const lengths = { minLength: min, maxLength: Math.min(max, min + SPREAD) };
  return [
    ...[...usual, ...patterned].map((texts) => texts.map(dress)),
    ...[words(), ...patterned].map((texts) => texts.map((text) => dress(stretch(text)))),
    // For a transform that reads a number.
    fc.nat(100).map(String),
    fc.string({ ...lengths, size: "max" }),
    fc.string({ ...lengths, unit: "binary" }),
    fc.string(lengths),
  ];
}

/** Gives a text the start, the end or the letter case that a check asks for. */
function dressed(text: string, check: { readonly format: string }): string {
  // zod's types hide which kind of format a check is.
  const { prefix = "", suffix = "", includes = "" } = check as Record<string, string>;
  if (check.format === "lowercase") return text.toLowerCase();
  if (check.format === "uppercase") return text.toUpperCase();
  const stem = suffix.startsWith("@") ? text.replace(/@.*/, "") : text;
  return prefix + (stem.includes(includes) ? stem : stem + includes) + suffix;
}

/** An escape or a class, which is kept; or a lookaround or a word boundary, which fast-check can't make. */
const ASSERTION =
  /\\[bB]|(\\.|\[(?:\\.|[^\]\\])*\])|\(\?<?[=!](?:\\.|\[(?:\\.|[^\]\\])*\]|\([^()]*\)|[^()\\[])*\)/g;

/** fast-check is slow to compile a pattern, and many schemas spell the same one. */
const compiled = new Map<string, Values<string>[]>();

/** Texts that match a pattern, less its assertions and flags. Sifting sees to those. */
export function matching(pattern: RegExp | undefined): Values<string>[] {
  if (!pattern) return [];
  const values = compiled.get(String(pattern)) ?? compile(pattern);
  compiled.set(String(pattern), values);
  return values;
}

function compile(pattern: RegExp): Values<string>[] {
  const source = pattern.source.replace(ASSERTION, "$1");
  // Outside the `try`, which must not hide that fast-check is missing.
  const { stringMatching } = fc;
  try {
    const whole = new RegExp(`^(?:${source.replace(/^\^|(?<!\\)\$$/g, "")})$`, pattern.unicode ? "u" : "");
    return [stringMatching(whole), stringMatching(whole, { size: "medium" })];
  } catch {
    return [];
  }
}
