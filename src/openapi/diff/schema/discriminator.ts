import type { Node } from "../node.js";
import { sorted } from "./opaque.js";
import { canonical, type Opaque } from "./value-set.js";

/** The discriminator's values, each with a schema that refers to what it selects. */
function mappingOf(discriminator: Node): [string, Node][] {
  const mapping = discriminator.child("mapping");
  return (mapping?.keys() ?? []).map((value) => {
    const target = mapping?.text(value) ?? "";
    const $ref = /^[\w.-]+$/.test(target) ? `#/components/schemas/${target}` : target;
    // Looked up from here, so that a broken reference is reported at the mapping.
    discriminator.source.lookUp($ref, discriminator);
    return [value, discriminator.source.nodeOf({ $ref })];
  });
}

/** For a branch of a union, the values that select it: those mapped to it, or else its component's name. */
export function selectorsOf(discriminator: Node): (branch: Node) => string[] {
  const mapped = new Map<Node, string[]>();
  for (const [value, schema] of mappingOf(discriminator)) {
    const target = schema.resolve();
    mapped.set(target, [...(mapped.get(target) ?? []), value]);
  }
  return (branch) => mapped.get(branch.resolve()) ?? branch.text("$ref")?.split("/").slice(-1) ?? [];
}

/** A discriminator without a union stands on a parent, whose children extend it with `allOf`. */
export function inheritance(discriminator: Node): Opaque {
  const { literal, schemas } = sorted(mappingOf(discriminator));
  return {
    keyword: "discriminator",
    literal: canonical([discriminator.text("propertyName"), literal]),
    schemas,
  };
}
