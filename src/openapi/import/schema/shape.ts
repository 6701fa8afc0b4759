import type { Note } from "../note.js";
import type { Node } from "../source/node.js";

/** What a schema allows, with `$ref` and `allOf` worked out. Shapes form a graph, which may have cycles. */
export interface Shape {
  readonly node: Node;
  /** Its key among the components, if it is one. */
  readonly component: string | undefined;
  /** A name to go by if it needs one. */
  readonly hint: string;
  /** All that it allows but null. */
  type: Type;
  readonly nullable: boolean;
  readonly about: About;
  readonly notes: Note[];
  /** Set by the first `traitsOf` that reaches it. */
  traits: Traits | undefined;
}

/** What follows from all that a shape contains. */
export interface Traits {
  readonly recursive: boolean;
  /** Whether it differs between a request and a response. */
  readonly directed: boolean;
  /** Whether it has a field such as `constructor`, which the compiler finds in every object literal. */
  readonly shadowing: boolean;
}

/** What a schema says beside the values that it allows. */
export interface About {
  readonly title: string | undefined;
  readonly description: string | undefined;
  readonly deprecated: boolean;
  readonly readOnly: boolean;
  readonly writeOnly: boolean;
  readonly default: Node | undefined;
  readonly examples: readonly Node[];
}

export type Scalar = string | number | boolean;

export interface Bounds {
  readonly min: number | undefined;
  readonly max: number | undefined;
}

export interface StringType extends Bounds {
  readonly kind: "string";
  readonly format: string | undefined;
  readonly patterns: readonly RegExp[];
  readonly contentEncoding: string | undefined;
  /** Whether it stands for bytes, which in a multipart body are a file. */
  readonly binary: boolean;
}

export interface NumberType extends Bounds {
  readonly kind: "number";
  readonly integer: boolean;
  readonly format: string | undefined;
  readonly above: number | undefined;
  readonly below: number | undefined;
  readonly multiples: readonly number[];
}

export interface ArrayType extends Bounds {
  readonly kind: "array";
  /** The items that have a schema for their position. */
  readonly positions: readonly Shape[];
  /** The other items. Undefined if there may be none. */
  readonly items: Shape | undefined;
  readonly unique: boolean;
}

export interface Field {
  readonly shape: Shape;
  readonly required: boolean;
}

export interface ObjectType extends Bounds {
  readonly kind: "object";
  readonly fields: ReadonlyMap<string, Field>;
  /** What becomes of the fields that it doesn't name. */
  readonly others: Shape | "kept" | "stripped" | "refused";
  /** What the keys of a record must be. Where `othersFree` is set, the other keys may hold anything. */
  readonly keys?: Shape | undefined;
  readonly othersFree?: boolean;
  /** The components whose fields it has too. */
  readonly bases: readonly Shape[];
}

export interface UnionType {
  readonly kind: "union";
  readonly options: readonly Shape[];
  /** Whether the document says `oneOf`. */
  readonly exclusive: boolean;
  readonly tag: string | undefined;
}

export type Type =
  | { readonly kind: "unknown" | "boolean" }
  /** `meant` is for a schema written to allow nothing, and not one that contradicts itself. */
  | { readonly kind: "never"; readonly meant?: boolean }
  | { readonly kind: "alias"; readonly target: Shape }
  | { readonly kind: "values"; readonly values: readonly Scalar[] }
  | StringType
  | NumberType
  | ArrayType
  | ObjectType
  | UnionType;

/** Gives the shape of the values that fit all these schemas. */
export type ShapeOf = (nodes: readonly Node[], hint: string) => Shape;

/** What reading one shape's keywords needs. */
export interface Reading {
  readonly node: Node;
  readonly hint: string;
  readonly notes: Note[];
  readonly shapeOf: ShapeOf;
}

/** The shapes that get the very value that this one does. */
export const peersOf = ({ type }: Shape): readonly Shape[] =>
  type.kind === "alias" ? [type.target] : type.kind === "union" ? type.options : [];

export function childrenOf(shape: Shape): readonly Shape[] {
  const { type } = shape;
  if (type.kind === "array") return type.items ? [...type.positions, type.items] : type.positions;
  if (type.kind !== "object") return peersOf(shape);
  const children = [...type.bases];
  for (const field of type.fields.values()) children.push(field.shape);
  if (typeof type.others === "object") children.push(type.others);
  if (type.keys) children.push(type.keys);
  return children;
}

export const typeOf = ({ type }: Shape): Type => (type.kind === "alias" ? typeOf(type.target) : type);

/** The types that a value may have, seen through aliases and unions. */
export function leavesOf(shape: Shape): Type[] {
  if (peersOf(shape).length === 0) return [shape.type];
  const found = new Set([shape]);
  for (const each of found) for (const peer of peersOf(each)) found.add(peer);
  return [...found].filter((each) => peersOf(each).length === 0).map(({ type }) => type);
}
