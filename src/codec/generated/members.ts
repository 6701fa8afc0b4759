import { concatenate, either, type Piece, type Written } from "./pieces.js";
import type { Code, Program } from "./program.js";
import { joinMembers } from "./spelling.js";

// Statements that write an object as `text`, once its declared fields are checked.

type Member = Written & { readonly name: string };

export function joinClosed(program: Program, members: readonly Member[]): Code {
  const statements = ['let text = "";'];
  let stretch: Piece[] = ["{"];
  // Until a field that is always there, only the running code knows whether a comma is due.
  let comma: "never" | "perhaps" | "always" = "never";
  for (const { name, pieces, absent } of members) {
    const separator = { never: "", perhaps: either("text.length > 1", ",", ""), always: "," }[comma];
    const member = [separator, `${JSON.stringify(name)}:`, ...pieces];
    if (absent) {
      if (stretch.length > 0) statements.push(`text += ${concatenate(program, stretch)};`);
      statements.push(`if (!(${absent})) text += ${concatenate(program, member)};`);
      stretch = [];
      if (comma === "never") comma = "perhaps";
    } else {
      stretch.push(...member);
      comma = "always";
    }
  }
  return `${statements.join("")} text += ${concatenate(program, [...stretch, "}"])};`;
}

/** `eachOther` makes the loop over the undeclared keys, each of which is written as `other`. */
export function joinOpen(
  program: Program,
  members: readonly Member[],
  other: Written,
  eachOther: (store: Code) => Code,
): Code {
  const store = (key: Code, { pieces, absent = "false" }: Written) =>
    `if (!(${absent})) members[${key}] = ${concatenate(program, pieces)};`;
  return `const members = {};
    ${members.map((member) => store(program.value(member.name), member)).join("")}
    ${eachOther(store("key", other))}
    const text = ${program.value(joinMembers)}(members);`;
}
