import type { $ZodObjectDef, $ZodRecordDef, $ZodTupleDef, $ZodUnionDef } from "zod/v4/core";
import type { Side } from "../codecs.js";
import { coerces } from "../coercion.js";
import { refusesUnknownKeys } from "../containers.js";
import { encoding } from "../encoder.js";
import { writeJson } from "../json-text.js";
import { mayBeMisread } from "../misreading.js";
import { sideOf } from "../pair.js";
import { contains, defOf, fieldsOf, isOmissible, otherFieldsOf, type Schema } from "../schema.js";
import { byZod } from "./by-zod.js";
import { checksOf, isLengthCheck, isScalar, runChecks, testType } from "./checks.js";
import { joinClosed, joinOpen } from "./members.js";
import { append, closeList, concatenate, either, required, type Written } from "./pieces.js";
import { type Code, type Compiled, giveUpIf, Job, type Program } from "./program.js";
import { REFUSED } from "./run.js";
import { escapeText } from "./spelling.js";
import {
  buildObject,
  eachOtherKey,
  eachRecordKey,
  type Field,
  IS_ARRAY,
  IS_OBJECT,
  isExotic,
  isFromOlderZod,
  isPresent,
  isSkipped,
  readField,
  testTuple,
} from "./structure.js";
import { chooseOption } from "./unions.js";
import { isReshaped, type Writer, write, writeInPlace } from "./written.js";
import { writeScalar } from "./written-scalars.js";

/** Code that checks, strips and writes in one pass, and gives the text that the plain serializer gives. */
class Serializer extends Job implements Writer {
  readonly side: Side;
  readonly keeps: boolean;

  constructor(side: Side, keeps: boolean) {
    super();
    this.side = side;
    this.keeps = keeps;
  }

  keeping(keeps: boolean): Writer {
    return writerOf(this.side, keeps);
  }

  encoderOf(schema: Schema): Schema {
    return encoding({ medium: "json", fills: this.side === "server" })(schema);
  }

  byZod(schema: Schema): Compiled {
    const encode = byZod(schema, (own) => this.encoderOf(own));
    return (value, depth, run) => {
      const tree = encode(value, depth, run);
      if (tree === REFUSED) return REFUSED;
      if (this.keeps) run.kept = sideOf(tree, "value");
      const wire = sideOf(tree, "wire");
      const text = writeJson(wire, schema);
      // What becomes of a function or a symbol depends on where it stands.
      if (text === undefined && wire !== undefined) throw REFUSED;
      return text;
    };
  }

  body(program: Program, schema: Schema): Code | undefined {
    if (isFromOlderZod(schema)) return undefined;
    const def = defOf(schema);
    const written = isScalar(schema)
      ? this.#scalar(program, schema)
      : writeInPlace(program, this, schema, "value");
    if (written) {
      const { checks, pieces, absent = "false" } = written;
      return `${checks}${this.#keep("run.kept = value;")} return ${absent} ? undefined : ${concatenate(program, pieces)};`;
    }
    if (isExotic(def) || !checksOf(schema).every((check) => def.type === "array" && isLengthCheck(check)))
      return undefined;
    if (def.type === "union") return this.#union(program, schema, def);
    const build = this.#container(program, schema);
    return build && `${build}${this.#keep("run.kept = result;")} return text;`;
  }

  #scalar(program: Program, schema: Schema): Written {
    const written = writeScalar(program, schema, "value");
    if (!coerces(defOf(schema))) return written;
    const coerce = `if (!(${testType(schema, "value")})) return ${program.value(this.byZod(schema))}(value, depth, run);`;
    return { ...written, checks: coerce + written.checks };
  }

  #keep(statements: Code): Code {
    return this.keeps ? statements : "";
  }

  /** Statements that write a container as `text`, and keep it as `result`. */
  #container(program: Program, schema: Schema): Code | undefined {
    const def = defOf(schema);
    switch (def.type) {
      case "object":
        return IS_OBJECT + this.#object(program, def);
      case "record":
        return this.#record(program, def);
      case "array":
        return IS_ARRAY + runChecks(program, schema, "value") + this.#array(program, def.element);
      case "tuple":
        return testTuple(def) + this.#tuple(program, def);
      default:
        return undefined;
    }
  }

  #union(program: Program, union: Schema, def: $ZodUnionDef): Code | undefined {
    if (!("discriminator" in def)) {
      // The plain encoder tries the first kind twice, and reads the second back.
      const careful =
        contains(union, refusesUnknownKeys) || (this.side === "client" && mayBeMisread(union, "json"));
      return careful ? undefined : chooseOption(program, this, union);
    }
    const tags = fieldsOf(union).flatMap(([name, field]) => (name === def.discriminator ? [field] : []));
    return [...def.options, ...tags].some(isReshaped) ? undefined : chooseOption(program, this, union);
  }

  #object(program: Program, def: $ZodObjectDef): Code {
    const members = Object.entries(def.shape).map(([name, own]) => {
      const schema = isReshaped(own) ? this.encoderOf(own) : own;
      const field = { key: program.value(name), variable: program.variable(), schema };
      return { name, field, ...this.#field(program, own, field) };
    });
    const start =
      members.map(({ checks }) => checks).join("") +
      this.#keep(buildObject(members.map(({ field }) => field)));
    const others = otherFieldsOf(def);
    if (!others) return start + joinClosed(program, members);
    const other = this.#member(program, others);
    const loop = (store: Code) =>
      eachOtherKey(
        program,
        Object.keys(def.shape),
        `if (key === "__proto__") continue; ${other.checks}${store}`,
      );
    return start + joinOpen(program, members, other, loop);
  }

  #field(program: Program, own: Schema, field: Field): Written {
    const written = write(program, this, own, field.variable);
    if (field.schema === own) {
      const { checks, pieces, absent } = isOmissible(own) ? written : required(written);
      return { checks: readField(field, checks), pieces, absent };
    }
    const { checks, pieces, absent } = written;
    if (isSkipped(field))
      return {
        checks: readField(field, checks),
        pieces,
        absent: `(!${isPresent(field)} || ${absent ?? "false"})`,
      };
    if (isOmissible(own) || !absent) return { checks: readField(field, checks), pieces, absent };
    return { checks: readField(field, checks + giveUpIf(absent)), pieces };
  }

  /** The member under `key`. */
  #member(program: Program, schema: Schema): Written {
    const member = program.variable();
    const { checks, ...rest } = write(program, this, schema, member);
    return {
      checks: `var ${member} = value[key]; ${checks}${this.#keep(`result[key] = ${member};`)}`,
      ...rest,
    };
  }

  /** The item at `index`. */
  #item(program: Program, schema: Schema, index: Code): Written {
    const item = program.variable();
    const { checks, pieces } = required(write(program, this, schema, item));
    return {
      checks: `var ${item} = value[${index}]; ${checks}${this.#keep(`result[${index}] = ${item};`)}`,
      pieces,
    };
  }

  #record(program: Program, def: $ZodRecordDef): Code {
    const { checks, pieces, absent = "false" } = this.#member(program, def.valueType);
    const key = { code: `${program.value(escapeText)}(key)` };
    const entry = append(program, [either("text || earlier", ',"', '{"'), key, '":', ...pieces]);
    return `let earlier = "", text = ""; ${this.#keep("const result = {};")}
      ${eachRecordKey(program, def, "", `${checks} if (!(${absent})) {${entry}}`)}
      text = text || earlier ? earlier + text + "}" : "{}";`;
  }

  #array(program: Program, element: Schema): Code {
    const { checks, pieces } = this.#item(program, element, "index");
    // An item's closing quote waits to be written with the comma or bracket after it.
    const closing = pieces.at(-1) === '"' ? '"' : "";
    const entry = [either("index > 0", `${closing},`, "["), ...(closing ? pieces.slice(0, -1) : pieces)];
    return `let earlier = "", text = ""; ${this.#keep("const result = new Array(value.length);")}
      for (let index = 0; index < value.length; index++) {${checks}${append(program, entry)}}
      ${closeList(program)}
      text = value.length > 0 ? earlier + text + ${program.value(`${closing}]`)} : "[]";`;
  }

  #tuple(program: Program, { items, rest }: $ZodTupleDef): Code {
    const add = (schema: Schema, index: Code) => {
      const { checks, pieces } = this.#item(program, schema, index);
      return `${checks} text += ${concatenate(program, [either(`${index} > 0`, ",", ""), ...pieces])};`;
    };
    const others = rest
      ? `for (let index = ${items.length}; index < value.length; index++) {${add(rest, "index")}}`
      : "";
    return `let text = "["; ${this.#keep("const result = [];")}
      ${items.map((item, index) => add(item, String(index))).join("")}${others} text += "]";`;
  }
}

const writers: Record<string, Writer> = {};

export const writerOf = (side: Side, keeps = false): Writer =>
  (writers[side + keeps] ??= new Serializer(side, keeps));
