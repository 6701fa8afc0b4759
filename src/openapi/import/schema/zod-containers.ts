import {
  type Code,
  data,
  type Entry,
  list,
  member,
  method,
  noted,
  options,
  record,
  zod,
} from "../code/code.js";
import { docOf } from "../code/text.js";
import { decoded } from "../code/trials.js";
import { tally } from "../note.js";
import type { Node } from "../source/node.js";
import { areDistinct, hasAtLeast, hasAtMost } from "./refinements.js";
import { type ArrayType, type Field, leavesOf, type ObjectType, type Shape, typeOf } from "./shape.js";
import { traitsOf } from "./traits.js";
import { fieldsIn, type View, viewOfField, type Writing } from "./variant.js";
import { bounded } from "./zod-scalars.js";

export function arrayCode(type: ArrayType, view: View, writing: Writing): Code {
  const items = type.items && writing.codeOf(type.items, view);
  const code =
    type.positions.length > 0 ? tupleCode(type, items, view, writing) : bounded(zod("array", items), type);
  if (!type.unique) return code;
  return method(
    method(code, "refine", areDistinct, "Expected no item twice"),
    "meta",
    options({ uniqueItems: true }),
  );
}

function tupleCode(
  { positions, min = 0, max }: ArrayType,
  rest: Code | undefined,
  view: View,
  writing: Writing,
): Code {
  const items = positions.map((shape, index) => {
    const code = writing.codeOf(shape, view);
    return index < min ? code : method(code, "optional");
  });
  const checks = [
    ...(min > positions.length ? [zod("minLength", min)] : []),
    ...(max !== undefined && max !== positions.length ? [zod("maxLength", max)] : []),
  ];
  const code = zod("tuple", list(items), rest);
  return checks.length > 0 ? method(code, "check", ...checks) : code;
}

export function objectCode(type: ObjectType, view: View, writing: Writing): Code {
  const { min, max } = type;
  let code = isRecord(type) ? recordCode(type, view, writing) : fieldsCode(type, view, writing);
  if (min !== undefined) code = method(code, "refine", hasAtLeast(min), `Expected ${min} or more fields`);
  if (max !== undefined) code = method(code, "refine", hasAtMost(max), `Expected ${max} or fewer fields`);
  const meta = options({ minProperties: min, maxProperties: max });
  return meta ? method(code, "meta", meta) : code;
}

export const isRecord = ({ fields, others }: ObjectType): boolean =>
  fields.size === 0 && others !== "refused" && others !== "stripped";

function recordCode({ keys, others, othersFree }: ObjectType, view: View, writing: Writing): Code {
  const values =
    typeof others === "object" ? writing.codeOf(others, viewOfField(others, view)) : zod("unknown");
  const kinds = keys ? leavesOf(keys).map(({ kind }) => kind) : [];
  if (!keys || kinds.includes("never")) return zod("record", zod("string"), values);
  // z.record() would require each value of an enum as a key.
  const kind = othersFree ? "looseRecord" : kinds.includes("values") ? "partialRecord" : "record";
  return zod(kind, writing.codeOf(keys, view), values);
}

function fieldsCode(type: ObjectType, view: View, writing: Writing): Code {
  const fields = fieldsIn(type, view);
  const inherited = new Map<string, Field>();
  const spreads = type.bases.flatMap((base): Entry[] => {
    const given = spreadableFields(base, view);
    if (!given || ![...given.keys()].every((key) => fields.has(key))) return [];
    for (const [key, field] of given) inherited.set(key, field);
    return [{ code: member(writing.codeOf(base, view), "shape") }];
  });
  const own = [...fields].flatMap(([key, { shape, required }]): Entry[] => {
    if (inherited.get(key)?.shape === shape && inherited.get(key)?.required === required) return [];
    const doc = docOf(shape.about.description, shape.about.deprecated);
    return [{ key, doc, code: fieldCode({ shape, required }, viewOfField(shape, view), writing) }];
  });
  const [shape, { others }] = [record([...spreads, ...own]), type];
  if (typeof others === "object")
    return method(zod("object", shape), "catchall", writing.codeOf(others, viewOfField(others, view)));
  return zod({ kept: "looseObject", stripped: "object", refused: "strictObject" }[others], shape);
}

/** The fields that `...Base.shape` gives, if the base is a plain `z.object()` to the compiler. */
function spreadableFields(base: Shape, view: View): Map<string, Field> | undefined {
  const { type, nullable } = base;
  const isPlain = type.kind === "object" && type.fields.size > 0 && !nullable && !traitsOf(base).recursive;
  return isPlain ? fieldsIn(type, view) : undefined;
}

/**
 * A field or a parameter. A server fills in the default of what it receives. In a response, a
 * default is only for readers: to fill it in would promise a field that the document doesn't.
 */
export function fieldCode({ shape, required }: Field, view: View, writing: Writing): Code {
  const code = writing.codeOf(shape, view);
  const given = shape.about.default;
  if (required) return code;
  const optional = method(code, "optional");
  if (!given) return optional;
  const fitting = fittingDefault(shape, code, given);
  if (!fitting) return noted(optional, tally("default", given));
  if (view === "response" || shape.about.readOnly)
    return method(optional, "meta", options({ default: data(fitting.value) }));
  return method(code, "default", data(fitting.value));
}

function fittingDefault(shape: Shape, code: Code, node: Node): { value: unknown } | undefined {
  const { value } = node;
  if (value === null && shape.nullable) return { value };
  if (traitsOf(shape).shadowing) return undefined;
  if (!traitsOf(shape).recursive) return decoded(code, node);
  // A schema that contains itself can't be tried while it is being written.
  const type = typeOf(shape);
  const isEmpty = JSON.stringify(value) === (type.kind === "array" ? "[]" : "{}");
  return isEmpty && (type.kind === "array" || (type.kind === "object" && isRecord(type))) && !type.min
    ? { value }
    : undefined;
}
