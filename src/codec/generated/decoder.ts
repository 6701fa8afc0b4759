import type { $ZodLazy, $ZodObjectDef } from "zod/v4/core";
import { decoding, fieldTidier } from "../decoder.js";
import { isSpelled, readLiteral, scalarOf } from "../scalars.js";
import {
  arityOf,
  callsUser,
  defOf,
  isOmissible,
  type Medium,
  otherFieldsOf,
  type Schema,
} from "../schema.js";
import { checksOf, isScalar, parseWithZod, runCheck, testScalar } from "./checks.js";
import { type Code, type FastPath, Program, refuseUnless, unsupported } from "./program.js";
import {
  chooseOption,
  declaredFieldsOf,
  eachOtherKey,
  eachRecordKey,
  IS_ARRAY,
  IS_OBJECT,
  isOneOf,
  listedValuesOf,
  passesUndefinedOn,
  readField,
  testTuple,
} from "./structure.js";

/** Code that accepts what the server's plain decoder accepts, and gives the same value. */
export function generateDecoder(root: Schema, medium: Medium): FastPath<unknown> | undefined {
  if (medium === "form") return undefined;
  if (medium === "json")
    return Program.generate(root, (program, schema) => new Reader(program, medium).body(schema));
  const tidy = fieldTidier(root, false);
  // Text that isn't blank is already tidy, unless it is the one item of a list.
  const untidy = arityOf(root) === "list" ? "true" : 'typeof value !== "string" || value === ""';
  return Program.generate(root, (program, schema) => {
    const first =
      schema === root ? `if (depth === 0 && (${untidy})) value = ${program.value(tidy)}(value);` : "";
    return first + new Reader(program, medium).body(schema);
  });
}

class Reader {
  readonly #program: Program;
  readonly #medium: Medium;

  constructor(program: Program, medium: Medium) {
    this.#program = program;
    this.#medium = medium;
  }

  body(schema: Schema): Code {
    const def = defOf(schema);
    if (def.type === "union") return chooseOption(this.#program, def, schema);
    const build = this.#container(schema);
    if (build === undefined) return `${this.#inline(schema, "value")} return value;`;
    return `${build}${this.#checks(schema, "result")} return result;`;
  }

  /** Statements that build a container as `result`. */
  #container(schema: Schema): Code | undefined {
    const def = defOf(schema);
    const item = this.#program.variable();
    const eachItem = (element: Schema, from: number) => `
      for (let index = ${from}; index < value.length; index++) {
        var ${item} = value[index]; ${this.#inline(element, item)} result.push(${item});
      }`;
    switch (def.type) {
      case "array":
        return `${IS_ARRAY} const result = []; ${eachItem(def.element, 0)}`;
      case "tuple": {
        const items = def.items.map(
          (fixed, index) =>
            `var ${item} = value[${index}]; ${this.#inline(fixed, item)} result.push(${item});`,
        );
        return `${testTuple(def)} const result = []; ${items.join("")}${def.rest ? eachItem(def.rest, items.length) : ""}`;
      }
      case "object":
        return this.#medium === "json" ? this.#object(def) : unsupported();
      case "record":
        if (this.#medium !== "json") unsupported();
        return `const result = {}; ${eachRecordKey(this.#program, def, "return REFUSED;", this.#member(def.valueType))}`;
      default:
        return undefined;
    }
  }

  #object(def: $ZodObjectDef): Code {
    const declared = declaredFieldsOf(def);
    const reads: Code[] = [];
    // As many fields as the order allows go in one literal, which is the fastest way to make an object.
    const literal: Code[] = [];
    const assignments: Code[] = [];
    for (const [name, field] of declared) {
      const [key, variable] = [this.#program.value(name), this.#program.variable()];
      reads.push(readField(field, key, variable, this.#inline(field, variable)));
      const assign = `result[${key}] = ${variable};`;
      if (isOmissible(field) && field._zod.optout === "optional") {
        assignments.push(`if (${variable} !== undefined || ${key} in value) ${assign}`);
      } else if (assignments.length > 0) assignments.push(assign);
      else literal.push(`${key}: ${variable}`);
    }
    const others = otherFieldsOf(def);
    const onOther = others ? `if (key === "__proto__") continue; ${this.#member(others)}` : "return REFUSED;";
    const rest = def.catchall ? eachOtherKey(this.#program, Object.keys(def.shape), onOther) : "";
    return `${IS_OBJECT}${reads.join("")} const result = {${literal.join()}}; ${assignments.join("")}${rest}`;
  }

  #member(schema: Schema): Code {
    const member = this.#program.variable();
    return `var ${member} = value[key]; ${this.#inline(schema, member)} result[key] = ${member};`;
  }

  /** Statements that replace the wire's form in a variable with the value. */
  #inline(schema: Schema, variable: Code): Code {
    const def = defOf(schema);
    if (def.type === "template_literal" || ("coerce" in def && def.coerce)) {
      if (callsUser(def)) unsupported();
      return parseWithZod(this.#program, decoding(this.#medium, false)(schema), variable);
    }
    if (isScalar(schema)) {
      return (
        this.#fromText(scalarOf(def, this.#medium)?.read, variable) +
        testScalar(this.#program, schema, variable)
      );
    }
    if (["object", "record", "array", "tuple", "union"].includes(def.type))
      return this.#call(schema, variable);
    if (checksOf(schema).length > 0) unsupported();
    switch (def.type) {
      case "enum":
      case "literal":
      case "null":
      case "undefined":
      case "void": {
        const values = listedValuesOf(schema);
        const spelled = values.some((value) => isSpelled(value, this.#medium));
        const read = spelled ? (text: string) => readLiteral(text, values, this.#medium) : undefined;
        return this.#fromText(read, variable) + refuseUnless(isOneOf(this.#program, values, variable));
      }
      case "unknown":
      case "any":
        return "";
      case "optional": {
        const inner = this.#inline(def.innerType, variable);
        return passesUndefinedOn(schema, def.innerType) ? inner : `if (${variable} !== undefined) {${inner}}`;
      }
      case "nullable":
        return `if (${variable} !== null) {${this.#inline(def.innerType, variable)}}`;
      case "default":
        return `if (${variable} === undefined) ${variable} = ${this.#program.value(def)}.defaultValue;
          else {${this.#inline(def.innerType, variable)}}`;
      case "nonoptional":
        return this.#inline(def.innerType, variable) + refuseUnless(`${variable} !== undefined`);
      case "readonly":
        return `${this.#inline(def.innerType, variable)} Object.freeze(${variable});`;
      case "lazy":
        return this.#call((schema as $ZodLazy)._zod.innerType, variable);
      default:
        return unsupported();
    }
  }

  #call(schema: Schema, variable: Code): Code {
    return `${variable} = ${this.#program.call(schema, variable)}; ${refuseUnless(`${variable} !== REFUSED`)}`;
  }

  #fromText(read: ((text: string) => unknown) | undefined, variable: Code): Code {
    return read
      ? `if (typeof ${variable} === "string") ${variable} = ${this.#program.value(read)}(${variable});`
      : "";
  }

  #checks(schema: Schema, variable: Code): Code {
    return checksOf(schema)
      .map((check) => runCheck(this.#program, schema, check, variable))
      .join("");
  }
}
