import { parseJson } from "../../codec/json-text.js";
import { Mismatch, toPointer } from "../../codec/mismatch.js";
import {
  arityOf,
  fieldsOf,
  isNested,
  itemsOf,
  otherFieldsOf,
  type Schema,
  variantsOf,
} from "../../codec/schema.js";
import { type SchemaFault, schemaFaultOf, type Use } from "../../codec/soundness.js";
import { misuse } from "../parts/part.js";

// What `form` and `multipart` share. A list repeats its field, and a nested value is JSON.

/** A "typed-file" is one whose schema has `mime()`. */
type FieldKind = "text" | "json" | "file" | "typed-file";

/** Tells how a field travels. An undeclared one has no kind, and is never decoded. */
export type KindOf = (name: string) => FieldKind | undefined;

export function formFault(schema: Schema, use: Omit<Use, "medium">): SchemaFault | undefined {
  return arityOf(schema) === "object"
    ? schemaFaultOf(schema, { ...use, medium: "form" })
    : misuse("needs a z.object() of fields.");
}

export function fieldKinds(schema: Schema): KindOf {
  const kindOf = (field: Schema): FieldKind => {
    const file = itemsOf(field)
      .flatMap((item) => variantsOf(item))
      .find(({ def }) => def.type === "file");
    if (file)
      return file.def.checks?.some(({ _zod }) => _zod.def.check === "mime_type") ? "typed-file" : "file";
    return isNested(field) ? "json" : "text";
  };
  const named = new Map(fieldsOf(schema).map(([name, field]) => [name, kindOf(field)]));
  const [other] = variantsOf(schema)
    .flatMap(({ def }) => otherFieldsOf(def) ?? [])
    .map(kindOf);
  return (name) => named.get(name) ?? other;
}

/** Gathers the fields for the schema's decoder. */
export class FieldSet {
  readonly fields: Record<string, unknown[]> = Object.create(null);
  readonly #maxDepth: number;

  constructor(maxDepth: number) {
    this.#maxDepth = maxDepth;
  }

  add(name: string, value: unknown): void {
    (this.fields[name] ??= []).push(value);
  }

  addText(name: string, kind: FieldKind | undefined, read: () => string): void {
    try {
      const text = kind ? read() : "";
      if (kind !== "json") this.add(name, text);
      else if (text !== "") this.add(name, parseJson(text, this.#maxDepth));
    } catch (error) {
      if (!(error instanceof Mismatch)) throw error;
      throw new Mismatch([{ pointer: toPointer([name]), message: error.message }], error.kind);
    }
  }
}

/** One entry for each value to send: its name, and its text or file. */
export function entriesOf(wire: unknown, kindOf: KindOf): [string, string | File][] {
  return Object.entries(wire as object).flatMap(([name, field]) =>
    [field === undefined ? [] : field].flat().map((item: unknown): [string, string | File] => {
      if (item instanceof File) return [name, item];
      return [name, kindOf(name) === "json" ? JSON.stringify(item) : String(item)];
    }),
  );
}
