import { loosened, type Note } from "../note.js";
import { leavesOf, type Shape, type Type } from "../schema/shape.js";

// Text has no way to write an empty list or object. So the library reads one that is left out as empty.

const mayBeEmpty = (type: Type): boolean =>
  type.kind === "array"
    ? !type.min
    : type.kind === "object" && !type.min && ![...type.fields.values()].some(({ required }) => required);

/** A note for each required field that can be left out after all. `nested` is for a value in brackets. */
export function emptiesIn(root: Shape, nested: boolean): Note[] {
  const notes: Note[] = [];
  const found = new Set([root]);
  for (const shape of found) {
    for (const type of leavesOf(shape)) {
      if (nested && type.kind === "array" && type.items) found.add(type.items);
      for (const field of type.kind === "object" ? type.fields.values() : []) {
        const isSpelled = (leaf: Type) => nested || leaf.kind === "array";
        if (field.required && leavesOf(field.shape).filter(isSpelled).some(mayBeEmpty))
          notes.push(
            loosened(
              field.shape.node,
              "a required list or object that a form or a query leaves out is empty",
            ),
          );
        if (nested) found.add(field.shape);
      }
    }
  }
  return notes;
}
