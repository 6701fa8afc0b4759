import { type $ZodCheck, type $ZodChecks, util } from "zod/v4/core";
import { withDef } from "../rewrite.js";
import { type Def, defOf, remembered, type Schema } from "../schema.js";
import { callCheck, callRefinement } from "./calls.js";
import { type Code, giveUpIf, type Program, refuseUnless } from "./program.js";
import { refinementOf, takesPayload } from "./replay.js";

const LENGTH_CHECKS = ["min_length", "max_length", "length_equals"];

/** The formats that are their pattern and no more. zod tests the others with code. */
const PATTERN_FORMATS = /^(regex|email|guid|uuid|nanoid|cuid2?|ulid|datetime|date|time|ipv4|e164)$/;

const TYPE_TESTS: Record<string, (value: Code) => Code> = {
  string: (value) => `typeof ${value} === "string"`,
  number: (value) => `Number.isFinite(${value})`,
  boolean: (value) => `typeof ${value} === "boolean"`,
  bigint: (value) => `typeof ${value} === "bigint"`,
  date: (value) => `${value} instanceof Date && !Number.isNaN(${value}.getTime())`,
};

export const isScalarDef = (def: Def): boolean => def.type in TYPE_TESTS;
export const isScalar = (schema: Schema): boolean => isScalarDef(defOf(schema));

/** A format such as `z.email()` is its own first check. */
export function checksOf(schema: Schema): $ZodCheck<never>[] {
  const own = schema._zod.traits.has("$ZodCheck") ? [schema as unknown as $ZodCheck<never>] : [];
  return [...own, ...(schema._zod.def.checks ?? [])];
}

export const withoutChecks = /* @__PURE__ */ remembered((schema: Schema) => withDef(schema, { checks: [] }));

export const isLengthCheck = (check: $ZodCheck<never>): boolean =>
  LENGTH_CHECKS.includes(check._zod.def.check);

export const testType = (scalar: Schema, value: Code): Code =>
  TYPE_TESTS[defOf(scalar).type]?.(value) ?? "false";

/** Statements that test a scalar's type and run its checks, which may assign to `value`. */
export function testScalar(program: Program, schema: Schema, value: Code): Code {
  return refuseUnless(testType(schema, value)) + runChecks(program, schema, value);
}

/** Statements that run a schema's checks on a value that is otherwise right. They may assign to `value`. */
export function runChecks(program: Program, schema: Schema, value: Code): Code {
  const { type } = defOf(schema);
  const isOfType = TYPE_TESTS[type]?.(value) ?? (type === "array" ? `Array.isArray(${value})` : undefined);
  const statements = checksOf(schema).map((check) => {
    // The base type hides which kind of check this is.
    const def = check._zod.def as $ZodChecks["_zod"]["def"];
    const condition = isOfType && conditionOf(program, def, value, type === "string");
    const always = !def.when || (condition && isLengthCheck(check));
    const mayAssign = def.check === "overwrite" || takesPayload(check);
    const code =
      (condition ? refuseUnless(condition) : runCheck(program, check, value)) +
      (isOfType && mayAssign ? giveUpIf(`!(${isOfType})`) : "");
    return always ? code : `if (${program.value(def.when)}({ value: ${value}, issues: [] })) {${code}}`;
  });
  return statements.join("");
}

function runCheck(program: Program, check: $ZodCheck<never>, value: Code): Code {
  const refinement = refinementOf(check);
  if (refinement) return callRefinement(program, refinement, value);
  if (takesPayload(check)) return callCheck(program, check, value);
  const payload = program.variable();
  return `var ${payload} = { value: ${value}, issues: [] }; ${program.value(check._zod)}.check(${payload});
    ${refuseUnless(`${payload}.issues.length === 0`)} ${value} = ${payload}.value;`;
}

function conditionOf(
  program: Program,
  def: $ZodChecks["_zod"]["def"],
  value: Code,
  text: boolean,
): Code | undefined {
  // zod counts a string in code points, each of one or two units, so most lengths settle it uncounted.
  const points = () => `${program.value(util.codePointLength)}(${value})`;
  const atLeast = (min: number) =>
    text && min > 1
      ? `(${value}.length >= ${program.value(min * 2)} || ${points()} >= ${program.value(min)})`
      : `${value}.length >= ${program.value(min)}`;
  const atMost = (max: number) =>
    `(${value}.length <= ${program.value(max)}${text ? ` || ${points()} <= ${program.value(max)}` : ""})`;
  switch (def.check) {
    case "greater_than":
      return `${value} ${def.inclusive ? ">=" : ">"} ${program.value(def.value)}`;
    case "less_than":
      return `${value} ${def.inclusive ? "<=" : "<"} ${program.value(def.value)}`;
    case "min_length":
      return atLeast(def.minimum);
    case "max_length":
      return atMost(def.maximum);
    case "length_equals":
      return `${text ? points() : `${value}.length`} === ${program.value(def.length)}`;
    case "number_format": {
      if (def.format === "safeint") return `Number.isSafeInteger(${value})`;
      const [min, max] = util.NUMBER_FORMAT_RANGES[def.format].map((bound) => program.value(bound));
      const whole = def.format.includes("int") ? `Number.isInteger(${value}) && ` : "";
      return `${whole}${value} >= ${min} && ${value} <= ${max}`;
    }
    case "string_format": {
      const { pattern, format } = def;
      const stateless = pattern && !pattern.global && !pattern.sticky && !("fn" in def);
      return stateless && PATTERN_FORMATS.test(format)
        ? `${program.value(pattern)}.test(${value})`
        : undefined;
    }
    default:
      return undefined;
  }
}
