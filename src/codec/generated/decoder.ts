import type { $ZodLazy, $ZodObjectDef, $ZodPipeDef, $ZodTupleDef, $ZodUnionDef } from "zod/v4/core";
import { coerces } from "../coercion.js";
import { refusesUnknownKeys } from "../containers.js";
import { decoding } from "../decoder.js";
import { withDef } from "../rewrite.js";
import { isSpelled, readLiteral, type Scalar, scalarOf } from "../scalars.js";
import { contains, defOf, type Medium, otherFieldsOf, type Schema, wireSide } from "../schema.js";
import { inReadingOrder } from "../union.js";
import { byZod } from "./by-zod.js";
import { callConversion, callDefault } from "./calls.js";
import { checksOf, isScalar, runChecks, testScalar, withoutChecks } from "./checks.js";
import { type Code, type Compiled, Job, type Program, refuseUnless } from "./program.js";
import {
  buildObject,
  eachOtherKey,
  eachRecordKey,
  FEW,
  IS_ARRAY,
  IS_OBJECT,
  isExact,
  isExotic,
  isFromOlderZod,
  isOneOf,
  listedValuesOf,
  readField,
  testTuple,
} from "./structure.js";
import { chooseOption } from "./unions.js";

/** Code that accepts what the plain decoder accepts, and gives the same value. */
export class Reader extends Job {
  /** Undefined in the half of a pipe that doesn't travel, which is read just as zod reads it. */
  readonly #medium: Medium | undefined;
  readonly #tolerant: boolean;

  constructor(medium: Medium | undefined, tolerant: boolean) {
    super();
    this.#medium = medium;
    this.#tolerant = tolerant;
  }

  byZod(schema: Schema): Compiled {
    return byZod(schema, this.#medium ? decoding(this.#medium, this.#tolerant) : (own) => own);
  }

  body(program: Program, schema: Schema): Code | undefined {
    const def = defOf(schema);
    if (isFromOlderZod(schema)) return undefined;
    if (def.type === "union" && checksOf(schema).length === 0) return this.#union(program, schema, def);
    const inPlace = this.#inPlace(program, schema, "value");
    if (inPlace !== undefined) return `${inPlace} return value;`;
    const build = isExotic(def) ? undefined : this.#container(program, schema);
    return build && `${build} value = result; ${runChecks(program, schema, "value")} return value;`;
  }

  /** Statements that replace the wire's form in a variable with the value. */
  read(program: Program, schema: Schema, variable: Code): Code {
    return this.#inPlace(program, schema, variable) ?? this.#call(program, schema, variable);
  }

  #union(program: Program, union: Schema, def: $ZodUnionDef): Code | undefined {
    if ("discriminator" in def) return chooseOption(program, this, union);
    // A tolerant decoder tries such a union twice, first for an exact fit.
    if (this.#tolerant && contains(union, refusesUnknownKeys)) return undefined;
    const options = inReadingOrder(def.options, this.#medium ?? "json");
    return chooseOption(program, this, options === def.options ? union : withDef(union, { options }));
  }

  #call(program: Program, schema: Schema, variable: Code): Code {
    return `${variable} = ${program.call(this, schema, variable)}; ${refuseUnless(`${variable} !== REFUSED`)}`;
  }

  /** Statements that build a container as `result`. */
  #container(program: Program, schema: Schema): Code | undefined {
    const def = defOf(schema);
    if (def.type === "array") return this.#array(program, def.element);
    if (def.type === "tuple") return this.#tuple(program, def);
    if (this.#medium === "text") return undefined;
    if (def.type === "object") return this.#object(program, def);
    if (def.type !== "record") return undefined;
    const onUnknown = this.#tolerant ? "" : "return REFUSED;";
    return `const result = {}; ${eachRecordKey(program, def, onUnknown, this.#member(program, def.valueType))}`;
  }

  #array(program: Program, element: Schema): Code {
    // Parsing a few items again costs less than noting every short list.
    const note = (count: Code, end: Code) =>
      this.#medium === "json"
        ? `if (${count} > ${FEW}) run.fitted(${program.value(element)}, value, result, start, ${end});`
        : "";
    return `${IS_ARRAY} const result = new Array(value.length), start = run.last;
      for (let index = 0; index < result.length; index++) {
        const end = run.last, item = ${program.call(this, element, "value[index]")};
        if (item === REFUSED) {result.length = index; ${note("index", "end")} return REFUSED;}
        result[index] = item;
      }
      ${note("result.length", "run.last")}`;
  }

  #tuple(program: Program, def: $ZodTupleDef): Code {
    const item = program.variable();
    const push = (schema: Schema, index: Code) =>
      `var ${item} = value[${index}]; ${this.read(program, schema, item)} result.push(${item});`;
    const fixed = def.items.map((schema, index) => push(schema, String(index)));
    const rest = def.rest
      ? `for (let index = ${fixed.length}; index < value.length; index++) {${push(def.rest, "index")}}`
      : "";
    return `${testTuple(def)} const result = []; ${fixed.join("")}${rest}`;
  }

  #object(program: Program, def: $ZodObjectDef): Code {
    const fields = Object.entries(def.shape).map(([name, schema]) => ({
      key: program.value(name),
      variable: program.variable(),
      schema,
    }));
    const reads = fields.map((field) => readField(field, this.read(program, field.schema, field.variable)));
    const others = otherFieldsOf(def);
    const onOther = others
      ? `if (key === "__proto__") continue; ${this.#member(program, others)}`
      : "return REFUSED;";
    const looks = others || (def.catchall && !this.#tolerant);
    const rest = looks ? eachOtherKey(program, Object.keys(def.shape), onOther) : "";
    return IS_OBJECT + reads.join("") + buildObject(fields) + rest;
  }

  #member(program: Program, schema: Schema): Code {
    const member = program.variable();
    return `var ${member} = value[key]; ${this.read(program, schema, member)} result[key] = ${member};`;
  }

  /** `read` for the schemas that need no function of their own. */
  #inPlace(program: Program, schema: Schema, variable: Code): Code | undefined {
    const def = defOf(schema);
    if (isFromOlderZod(schema) || coerces(def)) return undefined;
    if (isScalar(schema)) {
      const scalar = this.#medium && scalarOf(def, this.#medium);
      return fromWire(program, scalar, variable) + testScalar(program, schema, variable);
    }
    const unchecked = this.#unchecked(program, schema, variable);
    return unchecked === undefined ? undefined : unchecked + runChecks(program, schema, variable);
  }

  #unchecked(program: Program, schema: Schema, variable: Code): Code | undefined {
    const def = defOf(schema);
    const inner = (child: Schema) => this.read(program, child, variable);
    const fill = () => `${variable} = ${callDefault(program, def)};`;
    switch (def.type) {
      case "enum":
      case "literal":
      case "null":
      case "undefined":
      case "void":
        return this.#listed(program, listedValuesOf(schema), variable);
      case "unknown":
      case "any":
      case "custom":
        return "";
      case "optional": {
        if (isExact(schema)) return inner(def.innerType);
        const given = `if (${variable} !== undefined) {${inner(def.innerType)}}`;
        if (def.innerType._zod.optin !== "defaulted") return given;
        // If the default doesn't fit, the value stays undefined.
        return `${given} else if ((${variable} = ${program.call(this, def.innerType, variable)}) === REFUSED) ${variable} = undefined;`;
      }
      case "nullable":
        return `if (${variable} !== null) {${inner(def.innerType)}}`;
      case "default":
        return `if (${variable} !== undefined) {${inner(def.innerType)}} if (${variable} === undefined) ${fill()}`;
      case "prefault":
        return `if (${variable} === undefined) ${fill()} ${inner(def.innerType)}`;
      case "nonoptional":
        return inner(def.innerType) + refuseUnless(`${variable} !== undefined`);
      case "readonly":
        return `${inner(def.innerType)} Object.freeze(${variable});`;
      case "lazy":
        return this.#call(program, (schema as $ZodLazy)._zod.innerType, variable);
      case "union":
        return checksOf(schema).length > 0 ? inner(withoutChecks(schema)) : undefined;
      case "transform":
        return callConversion(program, def.transform, "transform", variable);
      case "pipe":
        return this.#pipe(program, def, variable);
      default:
        return undefined;
    }
  }

  #listed(program: Program, values: readonly unknown[], variable: Code): Code {
    const medium = this.#medium;
    const spelled = medium && values.some((value) => isSpelled(value, medium));
    const scalar = spelled ? { read: (text: string) => readLiteral(text, values, medium) } : undefined;
    return fromWire(program, scalar, variable) + refuseUnless(isOneOf(program, values, variable));
  }

  #pipe(program: Program, def: $ZodPipeDef, variable: Code): Code | undefined {
    // A `z.preprocess` of text has rules of its own.
    if (this.#medium === "text" && defOf(def.in).type === "transform") return undefined;
    const half = (side: "in" | "out") =>
      (wireSide(def) === side ? this : valueReader).read(program, def[side], variable);
    return (
      half("in") +
      (def.transform ? callConversion(program, def.transform, "codec", variable) : "") +
      half("out")
    );
  }
}

function fromWire(program: Program, scalar: Omit<Scalar, "wanted"> | undefined, variable: Code): Code {
  if (!scalar) return "";
  const isWire = `typeof ${variable} === ${program.value(scalar.from ?? "string")}`;
  return `if (${isWire}) ${variable} = ${program.value(scalar.read)}(${variable});`;
}

/** Reads the half of a pipe that doesn't travel. */
export const valueReader: Reader = /* @__PURE__ */ new Reader(undefined, false);
