import * as z from "zod";
import { withDef } from "./rewrite.js";
import {
  childrenOf,
  type ExactJson,
  isInt64,
  otherFieldsOf,
  type Schema,
  type Variant,
  variantsOf,
} from "./schema.js";

/**
 * A signed 64-bit integer: a `bigint` in the program and a number in JSON, with no digit lost either way.
 * Use it for an API that sends ids past 2^53 as numbers. A `z.bigint()` travels as a string instead.
 *
 * @example
 * ```ts
 * import { endpoint, int64, json } from "tapir-ts";
 * import * as z from "zod";
 *
 * // GET /posts/9007199254740993 answers {"id":9007199254740993}
 * endpoint.get("/posts/{id}", { id: int64() }).out(json(z.object({ id: int64().positive() })));
 * ```
 */
export function int64(): z.ZodBigInt {
  // A copy has the class of its original. Methods such as `min` copy the definition, and so keep the mark.
  return withDef(z.int64(), { exactJson }) as z.ZodBigInt;
}

// Node 20 and older browsers have neither `JSON.rawJSON` nor a number's source text in a reviver.
const exactJson: ExactJson = {
  restore(parsed, text, schema) {
    if (!MAY_ROUND.test(text)) return parsed;
    return restored(parsed, JSON.parse(quotingLongNumbers(text)), [schema]);
  },
  stringify(wire) {
    const mark = Math.random().toString(36).slice(2).padEnd(8, "x");
    const text = JSON.stringify(wire, function (this: Record<string, unknown>, key, value: unknown) {
      // Some programs give bigints a `toJSON`, and `value` has been through it.
      return typeof this[key] === "bigint" ? `${mark}:${this[key]}` : value;
    }) as string | undefined;
    return text?.replace(new RegExp(`"${mark}:(-?\\d+)"`, "g"), "$1");
  },
};

/** A number with 16 digits or an exponent. A double holds any other closely enough to tell an integer. */
const MAY_ROUND = /(?:^|[\s:,[])-?\d(?:[\d.]{15}|[\d.]*e)/i;

/** The text is known to be valid JSON. */
function quotingLongNumbers(text: string): string {
  let inString = false;
  return text.replace(/\\.|"|-?\d[-+.\deE]*/g, (token) => {
    if (token === '"') inString = !inString;
    return inString || !MAY_ROUND.test(token) ? token : `"${token}"`;
  });
}

type Tree = Record<string, unknown>;

/** Walks the value beside its twin, in which long numbers are text. `schemas` are all that the value may have. */
function restored(value: unknown, twin: unknown, schemas: readonly Schema[]): unknown {
  if (value === twin) return value;
  const variants = [...new Set(schemas)].flatMap(variantsOf);
  if (typeof value === "number")
    return variants.some(({ def }) => isInt64(def)) ? exactly(value, twin as string, variants) : value;
  const tree = value as Tree;
  const possible = variants.filter((variant) => mayHold(variant, tree));
  for (const key of possible.length > 0 ? Object.keys(tree) : []) {
    if (tree[key] === (twin as Tree)[key]) continue;
    tree[key] = restored(
      tree[key],
      (twin as Tree)[key],
      possible.flatMap((variant) => schemasAt(variant, key)),
    );
  }
  return tree;
}

/** A tag rules out the options of a union that have another. */
function mayHold({ schema, def }: Variant, tree: Tree): boolean {
  if (Array.isArray(tree)) return def.type === "array" || def.type === "tuple";
  if (def.type !== "object") return def.type === "record";
  return Object.entries(schema._zod.propValues ?? {}).every(([key, tags]) => {
    const [field, tag] = [def.shape[key], tree[key]];
    const isPlain = field?._zod.def.type === "literal" || field?._zod.def.type === "enum";
    return !isPlain || [...tags].some((listed) => String(listed) === String(tag as string));
  });
}

function schemasAt({ schema, def }: Variant, key: string): readonly Schema[] | Schema {
  if (def.type === "tuple") return def.items[Number(key)] ?? def.rest ?? [];
  if (def.type === "array") return childrenOf(schema);
  const named = def.type === "object" && Object.hasOwn(def.shape, key) ? def.shape[key] : undefined;
  return named ?? otherFieldsOf(def) ?? [];
}

/** The bigint that a number's text spells. Anything else stays a number, for the schema to judge. */
function exactly(rounded: number, text: string, variants: readonly Variant[]): unknown {
  if (Math.abs(rounded) > 2 ** 63 || !Number.isInteger(rounded)) return rounded;
  const [mantissa = "", exponent = "0"] = text.toLowerCase().split("e");
  const [whole = "", fraction = ""] = mantissa.replace("-", "").split(".");
  const [digits, point] = [whole + fraction, Math.max(whole.length + Number(exponent), 0)];
  if (/[1-9]/.test(digits.slice(point))) {
    // The fraction was rounded away, and what is left must not pass for an integer.
    return variants.some(({ def }) => def.type === "number") ? rounded : Number.NaN;
  }
  if (Number.isSafeInteger(rounded)) return rounded;
  const size = BigInt(digits.slice(0, point).padEnd(point, "0").slice(-20));
  return rounded < 0 ? -size : size;
}
