import { joinWords } from "../identifiers.js";
import { loosened } from "../note.js";
import type { Node } from "../source/node.js";
import { listedIn, typeNamesOf } from "./keywords.js";
import { plainType } from "./plain.js";
import type { Reading, Type } from "./shape.js";
import { branchesOf, type TermReader, type Terms } from "./terms.js";

const MAX_COMBINATIONS = 500;

/** A union, each option of which also meets the other terms. */
export function choiceType({ atoms, choices }: Terms, reader: TermReader, reading: Reading): Type {
  const [choice, ...later] = choices as [Node, ...Node[]];
  const combinations = choices.reduce((product, each) => product * branchesOf(each).length, 1);
  if (later.length > 0 && combinations > MAX_COMBINATIONS) {
    reading.notes.push(
      loosened(choice, `unions that combine in over ${MAX_COMBINATIONS} ways are not checked`),
    );
    const type = plainType(atoms, reading, []);
    return type.kind === "object" ? { ...type, others: "kept" } : type;
  }
  const tag = choice.get("discriminator")?.text("propertyName");
  const options = branchesOf(choice)
    .map((branch, index) => {
      const tagged = tag === undefined ? [] : tagDemand(choice, branch, tag, reader);
      const hint = reading.hint + (joinWords(branch.text("title") ?? "") || `Option${index + 1}`);
      return reading.shapeOf([...atoms, ...later, ...tagged, branch], hint);
    })
    .filter(({ type }) => type.kind !== "never");
  const [first, second] = options;
  if (!first) return { kind: "never" };
  if (!second) return { kind: "alias", target: first };
  return { kind: "union", options, exclusive: choice.get("oneOf") !== undefined, tag };
}

const demands = new WeakMap<Node, Node>();

/** A discriminator gives each option its tag. This says so as a schema, unless the option does already. */
function tagDemand(choice: Node, branch: Node, tag: string, reader: TermReader): Node[] {
  const target = branch.target();
  const { atoms, choices } = reader.termsOf([branch]);
  if (!target || choices.length > 0 || !atoms.some((atom) => atom.get("properties"))) return [];
  const declared = atoms.flatMap((atom) => atom.get("properties")?.get(tag) ?? []);
  const terms = reader.termsOf(declared);
  const listed = terms.atoms.map(listedIn).findLast(Boolean);
  const mapped = (choice.get("discriminator")?.entries("mapping") ?? [])
    .filter(([, { value }]) => typeof value === "string" && leadsTo(value, target, branch))
    .map(([name]) => name);
  const names = mapped.length > 0 ? mapped : [target.key];
  const isImplied =
    listed && (listed.length <= names.length || !names.every((name) => listed.includes(name)));
  const isText = terms.atoms.every((atom) => typeNamesOf(atom)?.includes("string") ?? true);
  if (isImplied || !isText || terms.choices.length > 0 || !names[0] || declared.length + mapped.length === 0)
    return [];
  const demand =
    demands.get(branch) ?? branch.with({ properties: { [tag]: { enum: names } }, required: [tag] });
  demands.set(branch, demand);
  return [demand];
}

/** A mapping holds a reference or the name of a component. */
const leadsTo = (mapped: string, target: Node, branch: Node): boolean =>
  mapped === branch.text("$ref") || mapped === target.key || mapped.endsWith(target.pointer);
