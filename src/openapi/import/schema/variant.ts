import type { Binding, Code } from "../code/code.js";
import { type Field, leavesOf, type ObjectType, type Shape } from "./shape.js";
import { traitsOf } from "./traits.js";

/** Where a schema is used. A shape that is the same everywhere has only the view "response". */
export type View = "response" | "request" | "multipart";

/** A shape as one view sees it. It becomes one zod schema. */
export interface Variant extends Binding {
  readonly shape: Shape;
  readonly view: View;
  readonly core: Code;
  /** Set once it is an option of a discriminated union. */
  tagged: boolean;
}

/** What writing a schema needs. */
export interface Writing {
  /** What a 64-bit integer is in the program. */
  readonly int64: "number" | "bigint";
  variantOf(shape: Shape, view: View): Variant;
  /** The code that stands for a shape wherever it is used. */
  codeOf(shape: Shape, view: View): Code;
}

/** The simplest view that gives the same schema. */
export function simplestView(shape: Shape, view: View): View {
  const { directed } = traitsOf(shape);
  if (view === "multipart" && holdsFile(shape, 2)) return view;
  return view !== "response" && directed ? "request" : "response";
}

function holdsFile(shape: Shape, depth: number): boolean {
  return leavesOf(shape).some((type) => {
    if (type.kind === "string") return type.binary;
    if (depth === 0) return false;
    if (type.kind === "array") return type.items && holdsFile(type.items, 0);
    if (type.kind !== "object" || depth < 2) return false;
    const others = typeof type.others === "object" ? [type.others] : [];
    return [...[...type.fields.values()].map((field) => field.shape), ...others].some((each) =>
      holdsFile(each, 1),
    );
  });
}

/** The view of an object's field. Only the fields of the body itself can be files. */
export const viewOfField = (shape: Shape, view: View): View =>
  view === "multipart" && !holdsFile(shape, 1) ? "request" : view;

/** The fields that travel in a view. */
export function fieldsIn({ fields, others }: ObjectType, view: View): Map<string, Field> {
  const travelling = new Map<string, Field>();
  // Elsewhere, to leave a field out is to refuse it or to stop checking it.
  const mayDrop = others === "stripped" || (view === "response" && others === "refused");
  fields.forEach((field, key) => {
    const { readOnly, writeOnly } = field.shape.about;
    if (view === "response" ? !writeOnly : !readOnly) travelling.set(key, field);
    else if (!mayDrop) travelling.set(key, { ...field, required: false });
  });
  return travelling;
}
