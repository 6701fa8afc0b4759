import { compareText, nameClaimer } from "../../names.js";
import { stronglyConnected } from "../graph.js";
import type { Note } from "../note.js";
import { type Binding, type Code, forEachChild } from "./code.js";
import { LIBRARY } from "./evaluate.js";
import { Printer } from "./printer.js";
import { docComment, WIDTH } from "./text.js";

const SECTIONS: readonly Binding["section"][] = ["helper", "schema", "part", "base", "api"];

/** The globals that the module uses, and those that the compiler lets no module declare. */
const GLOBALS = "Array Infinity JSON NaN Object OpenApiOptions Promise RegExp Set Symbol".split(" ");

/** A shared value of more pieces than this is written once. */
const LONG = 30;

/** The text of a module that declares these bindings and all that they need. */
export function printModule(roots: readonly Binding[]): { text: string; schemas: number; notes: Note[] } {
  const declared = declarationsOf(roots);
  const names = namesOf(declared);
  const printer = new Printer(names);
  const statements = declared.map((binding) => statement(binding, names, printer));
  return {
    text: [importsOf(printer.imports), ...statements].join("\n"),
    schemas: declared.filter(({ section }) => section === "schema").length,
    notes: [...printer.notes.values()],
  };
}

/** The bindings that get a constant, each after those that it needs. */
function declarationsOf(roots: readonly Binding[]): Binding[] {
  const contents = new Map<Binding, Content>();
  const contentOf = (binding: Binding) => {
    let content = contents.get(binding);
    if (!content) contents.set(binding, (content = { uses: 0, size: 0, needs: [], inlineSize: 0 }));
    return content;
  };
  const groups = stronglyConnected(roots, (binding) => {
    const content = contentOf(binding);
    const measure = (code: Code) => {
      content.size++;
      if (code.kind !== "reference") return forEachChild(code, measure);
      content.needs.push(code.binding);
      contentOf(code.binding).uses++;
    };
    measure(binding.code);
    return content.needs;
  });
  const isDeclared = (binding: Binding) => {
    if (binding.declared === "always") return true;
    const content = contentOf(binding);
    const size = content.needs.reduce((sum, need) => sum + contentOf(need).inlineSize, content.size);
    if (content.uses > 1 && (binding.declared === "if shared" || size > LONG || binding.recursion))
      return true;
    content.inlineSize = size;
    return false;
  };
  const declared = groups.flatMap(inOrder).filter(isDeclared);
  return SECTIONS.flatMap((section) => declared.filter((binding) => binding.section === section));
}

interface Content {
  uses: number;
  /** How many pieces its own code has. */
  size: number;
  readonly needs: Binding[];
  /** How many pieces it adds where it is used. */
  inlineSize: number;
}

/** In a cycle, only a field or an item may refer to what comes later. */
function inOrder(group: Binding[]): Binding[] {
  if (group.length === 1) return group;
  const members = new Set(group);
  const isOutside = (binding: Binding) => !members.has(binding);
  return stronglyConnected(group, ({ recursion }) => recursion?.before ?? [], isOutside).flat();
}

function namesOf(declared: readonly Binding[]): Map<Binding, string> {
  const claim = nameClaimer();
  for (const name of ["z", ...Object.keys(LIBRARY)]) claim(name);
  const rank = ({ section, declared }: Binding) => (section === "api" ? 0 : declared === "always" ? 1 : 2);
  const ranked = declared.toSorted((a, b) => rank(a) - rank(b));
  return new Map(
    ranked.map((each) => [each, claim(GLOBALS.includes(each.name) ? `${each.name}Schema` : each.name)]),
  );
}

function statement(binding: Binding, names: ReadonlyMap<Binding, string>, printer: Printer): string {
  const { section, code, doc, recursion } = binding;
  const name = names.get(binding);
  const annotation = recursion
    ? `: z.ZodType<${name}>${recursion.tagged ? " & z.core.$ZodTypeDiscriminable" : ""}`
    : name === "info"
      ? ": OpenApiOptions"
      : "";
  const start = `${section === "helper" || section === "part" ? "" : "export "}const ${name}${annotation} = `;
  const constant = `${printer.comments(binding)}${start}${printer.value(code, start.length)};\n`;
  printer.defined.add(binding);
  if (section !== "schema") return constant;
  const type = recursion?.type((other) => names.get(other)) ?? ` z.infer<typeof ${name}>`;
  return `${constant}${recursion ? docComment(doc) : ""}export type ${name} =${type};\n`;
}

function importsOf(used: ReadonlySet<string>): string {
  const names = [...used].filter((name) => name !== "z").sort(compareText);
  const line = `import { ${names.join(", ")} } from "tapir-ts";\n`;
  const lines = `import {\n${names.map((name) => `  ${name},\n`).join("")}} from "tapir-ts";\n`;
  return [
    names.length === 0 ? "" : line.length > WIDTH ? lines : line,
    'import type { OpenApiOptions } from "tapir-ts/openapi";\n',
    used.has("z") ? 'import * as z from "zod";\n' : "",
  ].join("");
}
