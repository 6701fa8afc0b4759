import type { Node } from "../node.js";
import type { AllOf } from "./value-set.js";

// A difference is told for each operation that reaches it. Its place in the components says which are one edit.

const placeOf = (node: Node | undefined) => node?.source.placeOf(node);

/** Where a field is declared, by the new version if that has it. */
export const placeOfField = (before: AllOf = [], after: AllOf = []): string | undefined =>
  placeOf(after[0]) ?? placeOf(before[0]);

/** The component that both versions refer to. If they don't, the change is in the schemas themselves. */
export function placeOfValue(before: AllOf, after: AllOf): string | undefined {
  const [was, is] = [before, after].map(([node]) => placeOf(node && referredBy(node)));
  return was === is ? is : placeOfField(before, after);
}

/** 3.0 needs a wrapper to add words or `nullable` to a `$ref`, and 3.1 one to add null. */
function referredBy(node: Node): Node {
  const branches = ["allOf", "anyOf", "oneOf"].flatMap((keyword) => node.children(keyword));
  const [only, another] = branches.filter(({ fields }) => fields.type !== "null");
  return (only && !another ? only : node).resolve();
}
