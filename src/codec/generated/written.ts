import type { $ZodDefaultDef, $ZodLazy, $ZodPipeDef } from "zod/v4/core";
import type { Side } from "../codecs.js";
import { coerces } from "../coercion.js";
import {
  childrenOf,
  defOf,
  isGuard,
  isOmissible,
  isOneWay,
  type Schema,
  takesUndefined,
  wireSide,
} from "../schema.js";
import { encodeBackward } from "./backward.js";
import { callDefault } from "./calls.js";
import { checksOf, isLengthCheck, isScalar, runChecks, withoutChecks } from "./checks.js";
import { concatenate, required, type Written } from "./pieces.js";
import { type Code, giveUpIf, type Job, type Program, refuseUnless } from "./program.js";
import { spellAny } from "./spelling.js";
import { isExact, isFromOlderZod, listedValuesOf } from "./structure.js";
import { writeListed, writeScalar } from "./written-scalars.js";

/** The serializer's job, as its pieces see it. */
export interface Writer extends Job {
  readonly side: Side;
  /** Whether each function also leaves the stripped value in `run.kept`, for a refinement around it. */
  readonly keeps: boolean;
  /** The same job, with or without the stripped value. */
  keeping(keeps: boolean): Writer;
  /** The plain encoder's form of a schema. */
  encoderOf(schema: Schema): Schema;
}

const CONTAINERS = ["object", "record", "array", "tuple"];
const RESHAPING = ["pipe", "transform", "catch", "success"];

/** Whether the values that are sent for a schema may be of another kind than those that it parses. */
export function isReshaped(root: Schema): boolean {
  const found = new Set([root]);
  for (const schema of found) {
    const { type } = defOf(schema);
    if (RESHAPING.includes(type)) return true;
    if (!CONTAINERS.includes(type)) for (const child of childrenOf(schema)) found.add(child);
  }
  return false;
}

/** If the writer keeps values, `checks` leave the stripped one in the variable. */
export function write(program: Program, writer: Writer, schema: Schema, value: Code): Written {
  return writeInPlace(program, writer, schema, value) ?? writeByCall(program, writer, schema, value);
}

/** `write` for the schemas that need no function of their own: scalars, wrappers and pipes. */
export function writeInPlace(
  program: Program,
  writer: Writer,
  schema: Schema,
  value: Code,
): Written | undefined {
  const def = defOf(schema);
  if (isFromOlderZod(schema) || coerces(def)) return undefined;
  if (isScalar(schema)) return writeScalar(program, schema, value);
  if (checksOf(schema).length > 0) return writeChecked(program, writer, schema, value);
  const inner = (child: Schema) => write(program, writer, child, value);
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
      const checks = `var ${text} = ${program.value(spellAny)}(${value}); ${giveUpIf(`${text} === undefined && ${value} !== undefined`)}`;
      return { checks, pieces: [{ code: text }], absent: `${text} === undefined` };
    }
    case "optional": {
      const child = def.innerType;
      if (defOf(child).type === "default" && checksOf(child).length === 0) return inner(child);
      const sent = isReshaped(child) ? writer.encoderOf(child) : child;
      if (sent._zod.optin === "defaulted") return undefined;
      const { checks, pieces, absent } = inner(child);
      return {
        checks: isExact(schema) ? checks : `if (${value} !== undefined) {${checks}}`,
        pieces,
        absent: absent ? `(${value} === undefined || ${absent})` : `${value} === undefined`,
      };
    }
    case "nullable": {
      const [isNull, { checks, pieces, absent }] = [program.variable(), inner(def.innerType)];
      return {
        checks: `var ${isNull} = ${value} === null; if (!${isNull}) {${checks}}`,
        pieces: [{ code: `${isNull} ? "null" : ${concatenate(program, pieces)}` }],
        absent: absent && `(!${isNull} && ${absent})`,
      };
    }
    case "default":
      return writeDefault(program, writer, def, value);
    case "nonoptional":
      return def.innerType._zod.optin === "defaulted" || isReshaped(schema)
        ? undefined
        : required(inner(def.innerType));
    case "readonly":
    case "catch":
      return inner(def.innerType);
    case "lazy":
      return writeByCall(program, writer, (schema as $ZodLazy)._zod.innerType, value);
    case "pipe":
      if (isGuard(defOf(def.in))) return undefined;
      return isOneWay(schema) || wireSide(def) === "out"
        ? inner(def[wireSide(def)])
        : writePipe(program, writer, def, value);
    default:
      return undefined;
  }
}

function writeByCall(program: Program, writer: Writer, schema: Schema, value: Code): Written {
  const text = program.variable();
  const call = `var ${text} = ${program.call(writer, schema, value)}; ${refuseUnless(`${text} !== REFUSED`)}`;
  return {
    checks: writer.keeps ? `${call} ${value} = run.kept;` : call,
    pieces: [{ code: text }],
    absent:
      isOmissible(schema) || takesUndefined(schema) || isReshaped(schema)
        ? `${text} === undefined`
        : undefined,
  };
}

/** The checks of a container or a wrapper are shown the stripped value, once its text is ready. */
function writeChecked(program: Program, writer: Writer, schema: Schema, value: Code): Written | undefined {
  const { type } = defOf(schema);
  const checks = checksOf(schema);
  if (type === "array" && checks.every(isLengthCheck)) return undefined;
  if (["custom", "catch", "success", "transform"].includes(type)) return undefined;
  // These checks are about what a transform gives, and only the receiver runs transforms.
  if (isOneWay(schema)) return write(program, writer, withoutChecks(schema), value);
  if (checks.some((check) => check._zod.def.check === "overwrite")) return undefined;
  const written = write(program, writer.keeping(true), withoutChecks(schema), value);
  const shown = program.variable();
  const statements = `var ${shown} = ${value}; ${runChecks(program, schema, shown)}${giveUpIf(`${shown} !== ${value}`)}`;
  return { ...written, checks: written.checks + statements };
}

/** What a refinement around a pipe is shown is the value as it was given. */
function writePipe(program: Program, writer: Writer, def: $ZodPipeDef, value: Code): Written | undefined {
  const wire = program.variable();
  const backward = encodeBackward(program, def, wire);
  if (backward === undefined) return undefined;
  const written = write(program, writer.keeping(false), def.in, wire);
  return { ...written, checks: `var ${wire} = ${value}; ${backward}${written.checks}` };
}

/** The client leaves a default out. So does the server if it breaks its own schema. */
function writeDefault(program: Program, writer: Writer, def: $ZodDefaultDef, value: Code): Written {
  const [text, missing] = [program.variable(), program.variable()];
  const oneWay = isOneWay(def.innerType);
  const fills = writer.side === "server" && !oneWay;
  const fill =
    fills || (writer.keeps && !oneWay) ? `if (${missing}) ${value} = ${callDefault(program, def)};` : "";
  const call = program.call(writer, def.innerType, value);
  const checks = `var ${missing} = ${value} === undefined; ${fill}
    var ${text} = ${fills ? call : `${missing} ? REFUSED : ${call}`};
    if (${text} === REFUSED) {${refuseUnless(missing)} ${text} = undefined;}
    ${writer.keeps ? `else ${value} = run.kept;` : ""}`;
  return { checks, pieces: [{ code: text }], absent: `${text} === undefined` };
}
