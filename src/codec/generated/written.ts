import type { $ZodDefaultDef, $ZodLazy } from "zod/v4/core";
import { MAX_BIGINT_LENGTH } from "../scalars.js";
import { callsUser, contains, defOf, isOmissible, type Schema, takesUndefined } from "../schema.js";
import { checksOf, isScalar, parseWithZod, testScalar } from "./checks.js";
import { concatenate, either, type Piece } from "./pieces.js";
import { type Code, type Program, refuseUnless, unsupported } from "./program.js";
import { escapeText, spellDate } from "./spelling.js";
import { FEW, isOneOf, listedValuesOf, passesUndefinedOn } from "./structure.js";

/** How to write the value in a variable. */
export interface Written {
  /** Statements that refuse the value or get it ready. They go first. */
  readonly checks: Code;
  readonly pieces: readonly Piece[];
  /** The condition under which there is nothing to write, if there is one. */
  readonly absent?: Code | undefined;
}

/** Refuses a value that leaves nothing to write. */
export const required = ({ checks, pieces, absent }: Written): Written => ({
  checks: absent ? checks + refuseUnless(`!(${absent})`) : checks,
  pieces,
});

/** Scalars and wrappers are written in place; a container by a call to its function. */
export function write(program: Program, schema: Schema, value: Code): Written {
  const def = defOf(schema);
  if (isScalar(schema) || def.type === "template_literal") return writeScalar(program, schema, value);
  if (["object", "record", "array", "tuple", "union"].includes(def.type))
    return writeByCall(program, schema, value);
  if (checksOf(schema).length > 0) unsupported();
  switch (def.type) {
    case "enum":
    case "literal":
    case "null":
    case "undefined":
    case "void":
      return writeListed(program, listedValuesOf(schema), value);
    case "unknown":
    case "any": {
      const text = program.variable();
      // What becomes of a function or a symbol depends on where it stands.
      const checks = `var ${text} = JSON.stringify(${value}); if (${text} === undefined && ${value} !== undefined) throw REFUSED;`;
      return { checks, pieces: [{ code: text }], absent: `${text} === undefined` };
    }
    case "optional": {
      const inner = write(program, def.innerType, value);
      // An exact optional refuses undefined, but isn't asked about a key that is missing.
      if (def.innerType._zod.optin === "defaulted") return inner;
      const checks = passesUndefinedOn(schema, def.innerType)
        ? inner.checks
        : `if (${value} !== undefined) {${inner.checks}}`;
      return { checks, pieces: inner.pieces, absent: `${value} === undefined` };
    }
    case "nullable": {
      const { checks, pieces, absent } = write(program, def.innerType, value);
      return {
        checks: `if (${value} !== null) {${checks}}`,
        pieces: [{ code: `${value} === null ? "null" : ${concatenate(program, pieces)}` }],
        absent: absent && `${value} !== null && ${absent}`,
      };
    }
    case "default":
      return writeDefault(program, def, value);
    case "nonoptional":
      return def.innerType._zod.optin === "defaulted"
        ? unsupported()
        : required(write(program, def.innerType, value));
    case "readonly":
      return write(program, def.innerType, value);
    case "lazy":
      return writeByCall(program, (schema as $ZodLazy)._zod.innerType, value);
    default:
      return unsupported();
  }
}

function writeScalar(program: Program, schema: Schema, value: Code): Written {
  const def = defOf(schema);
  const rare = !isScalar(schema) || ("coerce" in def && def.coerce);
  if (rare && callsUser(def)) unsupported();
  const checks = (rare ? parseWithZod : testScalar)(program, schema, value);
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
      return quoted(`String(${value})`, `${text}.length <= ${MAX_BIGINT_LENGTH}`);
    default:
      return { checks, pieces: ['"', { code: `${program.value(escapeText)}(${value})` }, '"'] };
  }
}

function writeListed(program: Program, values: readonly unknown[], value: Code): Written {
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

function writeByCall(program: Program, schema: Schema, value: Code): Written {
  const text = program.variable();
  return {
    checks: `var ${text} = ${program.call(schema, value)}; ${refuseUnless(`${text} !== REFUSED`)}`,
    pieces: [{ code: text }],
    absent: isOmissible(schema) || takesUndefined(schema) ? `${text} === undefined` : undefined,
  };
}

/**
 * The client leaves a default out. So does the server if it breaks its own schema, which takes an answer
 * that no refinement can change.
 */
function writeDefault(program: Program, def: $ZodDefaultDef, value: Code): Written {
  const text = program.variable();
  if (program.side === "client") {
    const given = `${value} === undefined ? undefined : ${program.call(def.innerType, value)}`;
    const checks = `var ${text} = ${given}; ${refuseUnless(`${text} !== REFUSED`)}`;
    return { checks, pieces: [{ code: text }], absent: `${text} === undefined` };
  }
  if (contains(def.innerType, callsUser)) unsupported();
  const filled = `${value} === undefined ? ${program.value(def)}.defaultValue : ${value}`;
  const checks = `var ${text} = ${program.call(def.innerType, filled)};
    if (${text} === REFUSED) {${refuseUnless(`${value} === undefined`)} ${text} = undefined;}`;
  return { checks, pieces: [{ code: text }], absent: `${text} === undefined` };
}
