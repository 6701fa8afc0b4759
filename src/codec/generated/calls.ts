import type { $ZodCheck } from "zod/v4/core";
import { type Code, type Program, refuseUnless } from "./program.js";
import { defaultGetterOf } from "./replay.js";
import { CheckContext, transformContext } from "./run.js";

// Statements that call a user's function, and note the call in the run's journal.

export function callRefinement(program: Program, refinement: object, value: Code): Code {
  const name = program.value(refinement);
  return refuseUnless(`run.called(${name}, ${value}, ${name}(${value}), undefined)`);
}

/** Such a check may assign to `value`. */
export function callCheck(program: Program, { _zod }: $ZodCheck<never>, value: Code): Code {
  // oxlint-disable-next-line typescript/unbound-method -- zod's checks are closures
  const [name, context] = [program.value(_zod.check), program.variable()];
  return `var ${context} = new ${program.value(CheckContext)}(${value});
    run.called(${name}, ${value}, ${name}(${context}), ${context});
    ${refuseUnless(`${context}.issues.length === 0`)} ${value} = run.takeValue(${context});`;
}

/** An arrow function that can't see a context, so that none need be made. */
const ONE_PARAMETER = /^(\w+|\(\w+\))\s*=>/;

/** Replaces `value` with the function's answer. Only a transform's context has `addIssue`. */
export function callConversion(
  program: Program,
  convert: object,
  kind: "codec" | "transform",
  value: Code,
): Code {
  const [name, context] = [program.value(convert), program.variable()];
  if (ONE_PARAMETER.test(Function.prototype.toString.call(convert)))
    return `${value} = run.called(${name}, ${value}, ${name}(${value}), undefined);`;
  const made =
    kind === "codec" ? `{ value: ${value}, issues: [] }` : `${program.value(transformContext)}(${value})`;
  return `var ${context} = ${made};
    ${value} = run.called(${name}, ${value}, ${name}(${value}, ${context}), ${context});
    ${refuseUnless(`${context}.issues.length === 0`)}`;
}

/** An expression for a default, which may be a new value each time. */
export function callDefault(program: Program, def: object): Code {
  const [getter, read] = [defaultGetterOf(def), `${program.value(def)}.defaultValue`];
  return getter ? `run.called(${program.value(getter)}, undefined, ${read}, undefined)` : read;
}
