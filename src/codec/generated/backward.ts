import type { $ZodPipeDef } from "zod/v4/core";
import { coerces } from "../coercion.js";
import { contains, type Def, variantsOf } from "../schema.js";
import { callConversion } from "./calls.js";
import { isLengthCheck, isScalarDef } from "./checks.js";
import { valueReader } from "./decoder.js";
import type { Code, Program } from "./program.js";

const DIRECTED = ["pipe", "transform", "default", "prefault", "catch", "success", "readonly"];

/** Whether zod treats a schema differently when it runs backward. There, checks come before stripping. */
const hasDirection = (def: Def): boolean =>
  DIRECTED.includes(def.type) ||
  coerces(def) ||
  (!isScalarDef(def) && def.type !== "custom" && !(def.checks ?? []).every(isLengthCheck));

/**
 * Statements that check a pipe's value, and replace it with what the pipe's first half takes.
 * Undefined for a pipe that only zod can run backward.
 */
export function encodeBackward(program: Program, def: $ZodPipeDef, value: Code): Code | undefined {
  if (contains(def.out, hasDirection)) return undefined;
  const check = valueReader.read(program, def.out, value);
  if (def.reverseTransform) return check + callConversion(program, def.reverseTransform, "codec", value);
  // The plain encoder turns what isn't text into text, if the first half takes only that.
  const isText = (side: "in" | "out") =>
    variantsOf(def[side]).every((variant) => variant.def.type === "string");
  return isText("out") || !isText("in") ? check : undefined;
}
