import { type $ZodCheck, type $ZodChecks, type $ZodCustomDef, util } from "zod/v4/core";
import { defOf, type Schema } from "../schema.js";
import { type Code, type Program, REFUSED, refuseUnless, unsupported } from "./program.js";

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

export const isScalar = (schema: Schema): boolean => defOf(schema).type in TYPE_TESTS;

/** A format such as `z.email()` is its own first check. */
export function checksOf(schema: Schema): $ZodCheck<never>[] {
  const own = schema._zod.traits.has("$ZodCheck") ? [schema as unknown as $ZodCheck<never>] : [];
  return [...own, ...(schema._zod.def.checks ?? [])];
}

/** Statements that test a scalar's type and run its checks, which may assign to `value`. */
export function testScalar(program: Program, schema: Schema, value: Code): Code {
  const typeTest = TYPE_TESTS[defOf(schema).type] ?? unsupported();
  const statements = checksOf(schema).map((check) => {
    const code = runCheck(program, schema, check, value);
    return check._zod.def.check === "overwrite" ? code + refuseUnless(typeTest(value)) : code;
  });
  return refuseUnless(typeTest(value)) + statements.join("");
}

/** Statements that have zod parse a schema too rare to deserve code of its own. */
export function parseWithZod(program: Program, schema: Schema, value: Code): Code {
  const parse = (input: unknown) => {
    const payload = schema._zod.run({ value: input, issues: [] }, { async: false });
    return payload instanceof Promise || payload.issues.length > 0 ? REFUSED : payload.value;
  };
  return `${value} = ${program.value(parse)}(${value}); ${refuseUnless(`${value} !== REFUSED`)}`;
}

export function runCheck(program: Program, schema: Schema, check: $ZodCheck<never>, value: Code): Code {
  // The base type hides which kind of check this is.
  const def = check._zod.def as $ZodChecks["_zod"]["def"] | $ZodCustomDef;
  if (def.when && !LENGTH_CHECKS.includes(def.check)) unsupported();
  if (def.check === "custom") {
    // `superRefine` has no `fn`, and may change the value. An async function gains nothing here.
    return def.fn && def.fn.constructor.name === "Function" ? program.defer(def.fn, value) : unsupported();
  }
  const condition = conditionOf(program, def, value, defOf(schema).type === "string");
  if (condition) return refuseUnless(condition);
  if (!isScalar(schema) || def.check.startsWith("propert")) unsupported();
  const apply = (input: never) => {
    const payload = { value: input, issues: [] };
    void check._zod.check(payload);
    return payload.issues.length > 0 ? REFUSED : payload.value;
  };
  return `${value} = ${program.value(apply)}(${value}); ${refuseUnless(`${value} !== REFUSED`)}`;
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
