import { isEqual } from "../../equal.js";
import type { Node } from "../source/node.js";
import { allowsType, listedIn, typeNamesOf } from "./keywords.js";
import { branchesOf, type TermReader, type Terms } from "./terms.js";

/** The schema behind a `$ref` that says all that these terms do, if there is one. Its name can then be used. */
export function sameAs(nodes: readonly Node[], terms: Terms, reader: TermReader): Node | undefined {
  const nullable = reader.takesNull(nodes);
  return outermostTargets(nodes, reader).find((target) => {
    if (reader.takesNull([target]) && !nullable) return false;
    const own = reader.termsOf([target]);
    const isImplied = (atom: Node) =>
      own.atoms.includes(atom) || atom.entries().every(([key]) => implies(own, atom, key, reader));
    return terms.choices.every((choice) => own.choices.includes(choice)) && terms.atoms.every(isImplied);
  });
}

/** The first schemas that `$ref`s lead to, from these and their `allOf`s. */
export function outermostTargets(nodes: readonly Node[], reader: TermReader): Node[] {
  const inside = (node: Node): Node[] =>
    reader.membersOf(node).flatMap((member) => (member.referred ? member : inside(member)));
  return nodes.flatMap((node) => (node.referred && nodes.length > 1 ? node : inside(node)));
}

/** Whether whatever meets `terms` is sure to meet one keyword of `atom`. */
function implies(terms: Terms, atom: Node, key: string, reader: TermReader, depth = 0): boolean {
  const holdsIn = (branch: Node) => implies(reader.termsOf([branch]), atom, key, reader, depth + 1);
  return (
    key === "nullable" ||
    terms.atoms.some((known) => says(known, atom, key)) ||
    (depth < 3 && terms.choices.some((choice) => branchesOf(choice).every(holdsIn)))
  );
}

function says(known: Node, atom: Node, key: string): boolean {
  if (key === "required") return atom.texts(key).every((name) => known.texts(key).includes(name));
  if (key === "format" && listedIn(known)) return true;
  if (key !== "type") return isEqual(known.raw(key), atom.raw(key));
  const names = typeNamesOf(known) ?? (known.get("properties") && ["object"]);
  return names?.every((name) => name === "null" || allowsType(typeNamesOf(atom) ?? [], name)) ?? false;
}
