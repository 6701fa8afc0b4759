import { HALF_A_PAIR } from "../losses.js";
import { defOf, type Schema } from "../schema.js";
import { checksOf, testScalar } from "./checks.js";
import { type Code, type FastPath, Program, refuseUnless, unsupported } from "./program.js";
import { isOneOf, listedValuesOf } from "./structure.js";

/**
 * Code for the usual parameter: a string, number or boolean that is given, and is its own wire form.
 * What a missing value stands for is left to the plain encoder.
 */
export function generateTextEncoder(root: Schema): FastPath<unknown> | undefined {
  return Program.generate(root, (program, schema) => {
    const whole = `typeof value !== "string" || !${program.value(HALF_A_PAIR)}.test(value)`;
    return `${test(program, schema)}${refuseUnless(whole)} return value;`;
  });
}

function test(program: Program, schema: Schema): Code {
  const def = defOf(schema);
  if (def.type === "string" || def.type === "number" || def.type === "boolean")
    return def.coerce ? unsupported() : testScalar(program, schema, "value");
  if (checksOf(schema).length > 0) unsupported();
  switch (def.type) {
    case "enum":
    case "literal":
      return refuseUnless(isOneOf(program, listedValuesOf(schema).filter(isOwnWireForm), "value"));
    case "optional":
    case "nullable":
    case "default":
    case "nonoptional":
    case "readonly":
      return test(program, def.innerType);
    default:
      return unsupported();
  }
}

const isOwnWireForm = (value: unknown) => ["string", "number", "boolean"].includes(typeof value);
