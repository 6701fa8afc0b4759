import { MAX_BIGINT_LENGTH } from "../scalars.js";
import { defOf, isInt64, type Schema } from "../schema.js";
import { testScalar } from "./checks.js";
import { either, type Written } from "./pieces.js";
import { type Code, type Program, refuseUnless } from "./program.js";
import { escapeText, spellDate } from "./spelling.js";
import { FEW, isOneOf } from "./structure.js";

export function writeScalar(program: Program, schema: Schema, value: Code): Written {
  const def = defOf(schema);
  const checks = testScalar(program, schema, value);
  const text = program.variable();
  const quoted = (spelling: Code, fits: Code) => ({
    checks: `${checks} var ${text} = ${spelling}; ${refuseUnless(fits)}`,
    pieces: ['"', { code: text }, '"'],
  });
  switch (def.type) {
    case "number":
      return { checks, pieces: [{ code: value }] };
    case "boolean":
      return { checks, pieces: [either(value, "true", "false")] };
    case "date":
      return quoted(`${program.value(spellDate)}(${value})`, `${text} !== undefined`);
    case "bigint":
      if (isInt64(def)) return { checks, pieces: [{ code: value }] };
      return quoted(`String(${value})`, `${text}.length <= ${MAX_BIGINT_LENGTH}`);
    default:
      return { checks, pieces: ['"', { code: `${program.value(escapeText)}(${value})` }, '"'] };
  }
}

export function writeListed(program: Program, values: readonly unknown[], value: Code): Written {
  const spelled = values
    .filter((listed) => listed !== undefined)
    .map((listed) => [listed, JSON.stringify(typeof listed === "bigint" ? String(listed) : listed)] as const);
  const cases = spelled.map(([listed, text]) => [`${value} === ${program.value(listed)}`, text] as const);
  const piece =
    values.length > FEW
      ? { code: `${program.value(new Map(spelled))}.get(${value})` }
      : { cases: cases.slice(1), otherwise: cases[0]?.[1] ?? "" };
  return {
    checks: refuseUnless(isOneOf(program, values, value)),
    pieces: [piece],
    absent: values.includes(undefined) ? `${value} === undefined` : undefined,
  };
}
