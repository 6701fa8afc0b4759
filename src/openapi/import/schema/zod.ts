import { type Code, list, method, noted, reference, zod } from "../code/code.js";
import { docOf } from "../code/text.js";
import { loosened } from "../note.js";
import type { Node } from "../source/node.js";
import { leavesOf, type Shape, typeOf, type UnionType } from "./shape.js";
import { areApart, liveOptions, tagOf } from "./unions.js";
import type { Variant, View, Writing } from "./variant.js";
import { arrayCode, objectCode } from "./zod-containers.js";
import { isWide, numberCode, stringCode, valuesCode } from "./zod-scalars.js";

/** The zod schema that checks a variant's values. */
export function coreOf(variant: Variant, writing: Writing): Code {
  const { shape } = variant;
  const code = structureOf(variant, writing);
  return noted(addsNull(shape) ? method(code, "nullable") : code, ...shape.notes);
}

/** Whether null is a value of the shape, and not yet one of its type. */
export function addsNull(shape: Shape): boolean {
  const { type, nullable } = shape;
  if (!nullable || type.kind === "never" || typeOf(shape).kind === "unknown") return false;
  if (type.kind === "union") return !liveOptions(type).some((option) => option.nullable);
  return type.kind !== "alias" || !type.target.nullable;
}

function structureOf({ shape, view }: Variant, writing: Writing): Code {
  const { type, node } = shape;
  switch (type.kind) {
    case "alias":
      return writing.codeOf(type.target, view);
    case "never":
      if (shape.nullable || type.meant) return zod(shape.nullable ? "null" : "never");
      return noted(zod("unknown"), loosened(node, "a schema that contradicts itself takes any value"));
    case "values":
      return valuesCode(type.values.map((value) => ({ value })));
    case "string":
      return stringCode(type, view);
    case "number":
      return numberCode(type, node, writing.int64);
    case "array":
      return arrayCode(type, view, writing);
    case "object":
      return objectCode(type, view, writing);
    case "union":
      return unionCode(type, node, view, writing);
    default:
      return zod(type.kind);
  }
}

function unionCode(type: UnionType, node: Node, view: View, writing: Writing): Code {
  const live = liveOptions(type);
  // A list of constants is how a document gives each value of an enum its own words.
  const values = live.flatMap(({ type: own, about, component, nullable }) =>
    own.kind === "values" && component === undefined && !nullable
      ? own.values.map((value) => ({ value, doc: docOf(about.description ?? about.title, about.deprecated) }))
      : [undefined],
  );
  if (values.every((value) => value !== undefined)) return valuesCode(values);
  const variants = live.map((option) => writing.variantOf(option, view));
  const tag = tagOf(live, type.tag);
  if (tag !== undefined) {
    for (const variant of variants) markTagged(variant, writing);
    return zod("discriminatedUnion", tag, list(variants.map(reference)));
  }
  const code = zod("union", list(withoutMixedNumbers(variants)));
  // z.xor would be exact, but most such documents mean `anyOf`, and their servers send what fits two.
  const overlaps = type.exclusive && !areApart(live);
  return overlaps ? noted(code, loosened(node, 'a value may fit more than one option of "oneOf"')) : code;
}

/** On the wire a bigint looks like any number, so beside another number a 64-bit integer stays one too. */
function withoutMixedNumbers(variants: readonly Variant[]): Code[] {
  const hasNumber = variants
    .flatMap(({ shape }) => leavesOf(shape))
    .some(
      (leaf) =>
        (leaf.kind === "number" && !isWide(leaf)) ||
        (leaf.kind === "values" && leaf.values.some(Number.isFinite)),
    );
  return variants.map((variant) => {
    const { shape } = variant;
    const type = typeOf(shape);
    const isMixed = hasNumber && type.kind === "number" && isWide(type) && !shape.nullable;
    return isMixed ? numberCode(type, shape.node, "number") : reference(variant);
  });
}

function markTagged(variant: Variant, writing: Writing): void {
  const { type } = variant.shape;
  variant.tagged = true;
  if (type.kind === "alias") markTagged(writing.variantOf(type.target, variant.view), writing);
}
