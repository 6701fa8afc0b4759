import type { Node } from "../source/node.js";
import type { About } from "./shape.js";
import type { TermReader } from "./terms.js";

/** Words stay with the schema that has them. What changes a field's behaviour passes through a `$ref`. */
export function aboutOf(nodes: readonly Node[], reader: TermReader): About {
  const own = nodes.toReversed();
  for (const node of nodes) for (const member of node.list("allOf")) if (!member.referred) own.push(member);
  const all = withMembers(nodes.toReversed(), reader);
  const defaulted = firstWith(all, "default");
  return {
    title: firstText(own, "title"),
    description: firstText(own, "description"),
    deprecated: own.some((node) => node.flag("deprecated")),
    readOnly: firstWith(all, "readOnly")?.flag("readOnly") ?? false,
    writeOnly: firstWith(all, "writeOnly")?.flag("writeOnly") ?? false,
    default: defaulted?.child("default", defaulted.raw("default")),
    examples: examplesIn(own[0] as Node),
  };
}

/** These schemas and all that apply together with them, the nearest first. */
function withMembers(nodes: readonly Node[], reader: TermReader): readonly Node[] {
  if (nodes.every((node) => reader.membersOf(node).length === 0)) return nodes;
  const all = new Set(nodes);
  for (const node of all) for (const member of reader.membersOf(node)) all.add(member);
  return [...all];
}

const firstWith = (nodes: readonly Node[], key: string) => nodes.find((node) => node.raw(key) !== undefined);

const firstText = (nodes: readonly Node[], key: string) =>
  nodes.find((node) => node.text(key)?.trim())?.text(key);

function examplesIn(node: Node): Node[] {
  const one = node.get("example");
  const several = Array.isArray(node.raw("examples")) ? node.list("examples") : [];
  return one ? [one, ...several] : several;
}
