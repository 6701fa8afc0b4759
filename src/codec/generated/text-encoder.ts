import { HALF_A_PAIR } from "../losses.js";
import { defOf, type Schema } from "../schema.js";
import { checksOf, testScalar } from "./checks.js";
import { type Code, type Compiled, Job, type Program, refuseUnless } from "./program.js";
import { REFUSED } from "./run.js";
import { isFromOlderZod, isOneOf, listedValuesOf } from "./structure.js";

/**
 * Code for the usual parameter: a string, number or boolean that is given, and is its own wire form.
 * Other parameters, and what a missing value stands for, are left to the plain encoder.
 */
class TextEncoder extends Job {
  body(program: Program, schema: Schema): Code | undefined {
    const whole = `typeof value !== "string" || !${program.value(HALF_A_PAIR)}.test(value)`;
    const tests = test(program, schema);
    return tests && `${tests}${refuseUnless(whole)} return value;`;
  }

  byZod(): Compiled {
    return () => REFUSED;
  }
}

export const textEncoder: Job = /* @__PURE__ */ new TextEncoder();

function test(program: Program, schema: Schema): Code | undefined {
  const def = defOf(schema);
  if (isFromOlderZod(schema)) return undefined;
  if (def.type === "string" || def.type === "number" || def.type === "boolean")
    return def.coerce ? undefined : testScalar(program, schema, "value");
  if (checksOf(schema).length > 0) return undefined;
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
      return undefined;
  }
}

const isOwnWireForm = (value: unknown) => ["string", "number", "boolean"].includes(typeof value);
