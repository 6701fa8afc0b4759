import type { Node } from "../node.js";
import { opaque, opaqueKeywords } from "./opaque.js";
import {
  anyValue,
  type Bound,
  byText,
  noteKeywords,
  type SpelledBound,
  type Type,
  tighter,
  types,
  type ValueSet,
  whole,
} from "./value-set.js";
import { settle } from "./values.js";

const passive = /^(\$ref|allOf|anyOf|oneOf|discriminator|nullable|title|description|examples?|x-.*)$/;

const readers: Record<Type, (node: Node, set: ValueSet) => Partial<ValueSet>> = {
  object: readObject,
  array: readArray,
  string: readString,
  number: readNumber,
  boolean: () => ({}),
  null: () => ({}),
};

/** The sets that a schema's own keywords allow, in 3.0's spelling or 3.1's, without its `$ref` and unions. */
export function readKeywords(node: Node): readonly ValueSet[] {
  // A schema that only wraps others keeps their very sets, so that they are compared once.
  if (node.keys().every((key) => passive.test(key))) return anyValue;
  const names = typeNames(node);
  const listed = listedValues(node);
  const notes = Object.fromEntries(
    noteKeywords.filter((key) => node.has(key)).map((key) => [key, node.fields[key]]),
  );
  const allowed = types.filter(
    (type) => names.includes(type) || (type === "number" && names.includes("integer")),
  );
  return allowed.flatMap((type) => {
    const set: ValueSet = {
      ...whole[type],
      values: listed ? byText(listed.filter((value) => typeOf(value) === type)) : whole[type].values,
      integer: type === "number" && !names.includes("number"),
      excluded: node.optional("not"),
      opaque: opaqueKeywords(node, type),
      notes,
    };
    return settle({ ...set, ...readers[type](node, set) });
  });
}

function typeNames(node: Node): readonly string[] {
  if (!node.has("type")) return isBinary(node) ? ["string"] : types;
  const names = Array.isArray(node.fields.type) ? node.texts("type") : [node.requiredText("type")];
  const unknown = names.find((name) => name !== "integer" && !Object.hasOwn(whole, name));
  if (unknown !== undefined) throw node.source.broken(node, `has the unknown type "${unknown}"`);
  return names;
}

function listedValues(node: Node): readonly unknown[] | undefined {
  const listed = node.list("enum");
  if (!node.has("const")) return listed;
  const only = byText([node.fields.const]);
  return [...byText(listed ?? [node.fields.const])]
    .filter(([text]) => only.has(text))
    .map(([, value]) => value);
}

function typeOf(value: unknown): string {
  if (value === null) return "null";
  return Array.isArray(value) ? "array" : typeof value;
}

function inclusive(value: number): Bound {
  return { value, exclusive: false };
}

function readLength(node: Node, of: "Length" | "Items" | "Properties"): Pick<ValueSet, "min" | "max"> {
  return {
    min: inclusive(node.number(`min${of}`) ?? 0),
    max: inclusive(node.number(`max${of}`) ?? Infinity),
  };
}

function readObject(node: Node): Partial<ValueSet> {
  return {
    ...readLength(node, "Properties"),
    members: new Map(node.entries("properties").map(([name, schema]) => [name, [schema]])),
    // Beside patterns, additionalProperties is part of that opaque keyword, and other fields may be anything.
    rest: node.has("patternProperties") ? [node.source.nodeOf({})] : node.optional("additionalProperties"),
    listsFields: node.has("properties"),
    required: new Set(node.texts("required")),
    keys: node.optional("propertyNames"),
  };
}

function readArray(node: Node): Partial<ValueSet> {
  const [first, others] = Array.isArray(node.fields.items)
    ? ["items", "additionalItems"]
    : ["prefixItems", "items"];
  const tuple = node.children(first);
  const { min, max } = readLength(node, "Items");
  return {
    min,
    max: node.fields[others] === false ? tighter("max", max, inclusive(tuple.length)) : max,
    members: new Map(tuple.map((schema, index) => [String(index), [schema]])),
    rest: node.optional(others),
    unique: node.flag("uniqueItems"),
  };
}

function readNumber(node: Node): Partial<ValueSet> {
  const multiple = node.number("multipleOf");
  const format = node.text("format");
  // `toOpenApi` marks an integer that really takes all 64 bits, since JSON text can't be trusted with those bounds.
  const limit = node.fields["x-bigint"] === true ? 2 ** 63 : Infinity;
  return {
    min: tighter("min", readBound(node, "min", "minimum", "exclusiveMinimum"), inclusive(-limit)),
    max: tighter("max", readBound(node, "max", "maximum", "exclusiveMaximum"), inclusive(limit)),
    multiples: multiple === undefined ? [] : [multiple],
    formats: format === undefined ? [] : [format],
  };
}

function readBound(node: Node, end: "min" | "max", key: string, exclusiveKey: string): Bound {
  const given = node.number(key);
  // Generators spell out the range of 64 bits, which says no more than silence.
  const value = given !== undefined && given * (end === "min" ? -1 : 1) >= 2 ** 63 ? undefined : given;
  const bound =
    value === undefined ? whole.number[end] : { value, exclusive: node.fields[exclusiveKey] === true };
  const limit = typeof node.fields[exclusiveKey] === "boolean" ? undefined : node.number(exclusiveKey);
  return limit === undefined ? bound : tighter(end, bound, { value: limit, exclusive: true });
}

function readString(node: Node, set: ValueSet): Partial<ValueSet> {
  const source = node.text("pattern");
  const pattern = source === undefined ? undefined : (compile(source, "u") ?? compile(source, ""));
  return {
    ...readLength(node, "Length"),
    spelled: readSpelledBounds(node),
    formats: readFormats(node),
    patterns: pattern ? [pattern] : [],
    opaque: source !== undefined && !pattern ? [...set.opaque, opaque(node, ["pattern"])] : set.opaque,
  };
}

/** JSON Schema has no bounds for a date or a bigint, which travel as strings, so `toOpenApi` writes these. */
const spelledKeywords = [
  { keyword: "x-minimum", end: "min", exclusive: false },
  { keyword: "x-maximum", end: "max", exclusive: false },
  { keyword: "x-exclusive-minimum", end: "min", exclusive: true },
  { keyword: "x-exclusive-maximum", end: "max", exclusive: true },
] as const;

/** Others may use these names for something else, so what isn't a string is passed over. */
function readSpelledBounds({ fields }: Node): SpelledBound[] {
  return spelledKeywords.flatMap(({ keyword, end, exclusive }) => {
    const text = fields[keyword];
    return typeof text === "string" ? [{ end, exclusive, text }] : [];
  });
}

/** Documents have patterns in other dialects than JavaScript's. */
function compile(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

function readFormats(node: Node): string[] {
  if (isBinary(node)) return ["binary"];
  const names = [node.text("format"), node.text("contentEncoding")].map((name) =>
    name === "byte" ? "base64" : name,
  );
  // "password" only tells a form to hide what is typed.
  return [...new Set(names)].filter((name) => name !== undefined).filter((name) => name !== "password");
}

function isBinary(node: Node): boolean {
  const encoding = node.text("contentEncoding");
  if (node.text("format") === "binary" || encoding === "binary") return true;
  return node.has("contentMediaType") && encoding === undefined && !node.has("contentSchema");
}
