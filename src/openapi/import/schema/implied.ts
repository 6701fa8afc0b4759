import { isEqual } from "../../equal.js";
import type { Node } from "../source/node.js";
import { allowsType, listedIn, typeNamesOf } from "./keywords.js";
import { branchesOf, type TermReader, type Terms } from "./terms.js";

/** The target that says all that these schemas do, if there is one. Its name can then be used. */
export function sameAs(
  nodes: readonly Node[],
  terms: Terms,
  targets: readonly Node[],
  reader: TermReader,
): Node | undefined {
  return targets.find((target) => {
    if (reader.takesNull([target]) && !reader.takesNull(nodes)) return false;
    const own = reader.termsOf([target]);
    const isImplied = (atom: Node) =>
      own.atoms.includes(atom) || atom.entries().every(([key]) => implies(own, atom, key, reader));
    return terms.choices.every((choice) => own.choices.includes(choice)) && terms.atoms.every(isImplied);
  });
}

/** The first schemas that `$ref`s lead to, from these and their `allOf`s. */
export function outermostTargets(nodes: readonly Node[], reader: TermReader): Node[] {
  const targets: Node[] = [];
  const visit = (node: Node, isTarget: boolean): void => {
    if (isTarget) targets.push(node);
    else for (const member of reader.membersOf(node)) visit(member, member.referred);
  };
  for (const node of nodes) visit(node, node.referred && nodes.length > 1);
  return targets;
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
