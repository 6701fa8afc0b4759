import type { $ZodObjectDef, $ZodRecordDef, $ZodTupleDef } from "zod/v4/core";
import type { Side } from "../codecs.js";
import { refusesUnknownKeys } from "../containers.js";
import { callsUser, contains, defOf, isOmissible, otherFieldsOf, type Schema } from "../schema.js";
import { checksOf, runCheck } from "./checks.js";
import { concatenate, either, type Piece } from "./pieces.js";
import { type Code, type FastPath, Program, unsupported } from "./program.js";
import { escapeText, joinMembers } from "./spelling.js";
import {
  chooseOption,
  declaredFieldsOf,
  eachOtherKey,
  eachRecordKey,
  IS_ARRAY,
  IS_OBJECT,
  readField,
  testTuple,
} from "./structure.js";
import { required, type Written, write } from "./written.js";

/** Code that checks, strips and writes in one pass, and gives the text that the plain serializer gives. */
export function generateSerializer(root: Schema, side: Side): FastPath<string | undefined> | undefined {
  return Program.generate(root, bodyOf, side);
}

function bodyOf(program: Program, schema: Schema): Code {
  const def = defOf(schema);
  switch (def.type) {
    case "object":
      return IS_OBJECT + checksOn(program, schema) + writeObject(program, def);
    case "record":
      return checksOn(program, schema) + writeRecord(program, def);
    case "array":
      return IS_ARRAY + checksOn(program, schema) + writeArray(program, def.element);
    case "tuple":
      return testTuple(def) + checksOn(program, schema) + writeTuple(program, def);
    case "union":
      // The plain path tries such a union twice, first for an exact fit.
      if (!("discriminator" in def) && contains(schema, refusesUnknownKeys)) unsupported();
      return chooseOption(program, def, schema);
    default: {
      const { checks, pieces, absent } = write(program, schema, "value");
      return `${checks} return ${absent ? `${absent} ? undefined : ` : ""}${concatenate(program, pieces)};`;
    }
  }
}

/** Any check but a list's length has to see the stripped copy, which is never made here. */
function checksOn(program: Program, container: Schema): Code {
  const def = defOf(container);
  const checks = checksOf(container);
  if (checks.length > 0 && (def.type !== "array" || callsUser(def))) unsupported();
  return checks.map((check) => runCheck(program, container, check, "value")).join("");
}

function writeObject(program: Program, def: $ZodObjectDef): Code {
  const fields = declaredFieldsOf(def).map(([name, field]): [string, Written] => {
    const variable = program.variable();
    const written = write(program, field, variable);
    const { checks, pieces, absent } = isOmissible(field) ? written : required(written);
    return [name, { checks: readField(field, program.value(name), variable, checks), pieces, absent }];
  });
  const checks = fields.map(([, field]) => field.checks).join("");
  const others = otherFieldsOf(def);
  return checks + (others ? joinOpen(program, fields, others) : joinClosed(program, fields));
}

function joinClosed(program: Program, fields: readonly [string, Written][]): Code {
  const statements = ['let text = "";'];
  let run: Piece[] = ["{"];
  // Until a field that is always there, only the running code knows whether a comma is due.
  let comma: "never" | "perhaps" | "always" = "never";
  for (const [name, { pieces, absent }] of fields) {
    const separator = { never: "", perhaps: either("text.length > 1", ",", ""), always: "," }[comma];
    const member = [separator, `${JSON.stringify(name)}:`, ...pieces];
    if (absent) {
      if (run.length > 0) statements.push(`text += ${concatenate(program, run)};`);
      statements.push(`if (!(${absent})) text += ${concatenate(program, member)};`);
      run = [];
      if (comma === "never") comma = "perhaps";
    } else {
      run.push(...member);
      comma = "always";
    }
  }
  return `${statements.join("")} return text + (${concatenate(program, [...run, "}"])});`;
}

function joinOpen(program: Program, fields: readonly [string, Written][], others: Schema): Code {
  const store = (key: Code, { pieces, absent = "false" }: Written) =>
    `if (!(${absent})) members[${key}] = ${concatenate(program, pieces)};`;
  const member = program.variable();
  const other = write(program, others, member);
  const onOther = `if (key === "__proto__") continue; var ${member} = value[key]; ${other.checks}${store("key", other)}`;
  return `const members = {};
    ${fields.map(([name, field]) => store(program.value(name), field)).join("")}
    ${eachOtherKey(
      program,
      fields.map(([name]) => name),
      onOther,
    )}
    return ${program.value(joinMembers)}(members);`;
}

function writeRecord(program: Program, def: $ZodRecordDef): Code {
  const member = program.variable();
  const { checks, pieces, absent = "false" } = write(program, def.valueType, member);
  const opening = either("text", ',"', '{"');
  const entry = concatenate(program, [
    opening,
    { code: `${program.value(escapeText)}(key)` },
    '":',
    ...pieces,
  ]);
  const body = `var ${member} = value[key]; ${checks} if (!(${absent})) text += ${entry};`;
  return `let text = ""; ${eachRecordKey(program, def, "", body)} return text ? text + "}" : "{}";`;
}

function writeArray(program: Program, element: Schema): Code {
  const item = program.variable();
  const { checks, pieces } = required(write(program, element, item));
  // An item's closing quote waits to be written with the comma or bracket after it.
  const closing = pieces.at(-1) === '"' ? '"' : "";
  const entry = [either("index > 0", `${closing},`, "["), ...(closing ? pieces.slice(0, -1) : pieces)];
  return `let text = "";
    for (let index = 0; index < value.length; index++) {
      var ${item} = value[index]; ${checks} text += ${concatenate(program, entry)};
    }
    return text ? text + ${program.value(`${closing}]`)} : "[]";`;
}

function writeTuple(program: Program, { items, rest }: $ZodTupleDef): Code {
  const append = (schema: Schema, index: Code) => {
    const item = program.variable();
    const { checks, pieces } = required(write(program, schema, item));
    const comma = either(`${index} > 0`, ",", "");
    return `var ${item} = value[${index}]; ${checks} text += ${concatenate(program, [comma, ...pieces])};`;
  };
  const others = rest
    ? `for (let index = ${items.length}; index < value.length; index++) {${append(rest, "index")}}`
    : "";
  return `let text = "["; ${items.map((item, index) => append(item, String(index))).join("")}${others} return text + "]";`;
}
