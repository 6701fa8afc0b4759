import { $ZodUnion, util } from "zod/v4/core";
import { PARSED, type ParsedJson } from "../../codec/field-decoder.js";
import { parseJson } from "../../codec/json-text.js";
import { Mismatch, toPointer } from "../../codec/mismatch.js";
import { aritiesOf, isNested, remembered, type Schema } from "../../codec/schema.js";
import { FieldTree } from "../wire/field-tree.js";
import { isUnder } from "../wire/fields.js";
import { allows, layoutOf, withItems } from "../wire/layout.js";

// How `form` and `multipart` read their fields. A list or an object may come in brackets or as JSON.

/** A "typed-file" is one whose schema has `mime()`. */
type FieldKind = "text" | "json" | "file" | "typed-file";

/** The schemas that a field has in the variants of a form. An undeclared field has none. */
export function schemasOfField(form: Schema, name: string): readonly Schema[] {
  const { fields, others } = layoutOf(form);
  return fields.get(name) ?? others;
}

/** Tells how a field is written when it has no brackets. */
export function fieldKinds(form: Schema): (name: string) => FieldKind | undefined {
  return (name) => {
    const schemas = schemasOfField(form, name);
    if (schemas.length === 0) return undefined;
    const file = (["typed-file", "file"] as const).find((kind) => allows(withItems(schemas), kind));
    return file ?? (schemas.every(isNested) ? "json" : "text");
  };
}

/** The field that a name belongs to. The longest that is declared with its brackets wins. */
export function rootOf(form: Schema, name: string, inBrackets: boolean): string {
  const { fields, others } = layoutOf(form);
  const bracket = name.indexOf("[");
  if (bracket < 0 || fields.has(name)) return name;
  const [declared] = [...fields.keys()]
    .filter((field) => isUnder(name, field))
    .sort((a, b) => b.length - a.length);
  // In a record of scalars, the brackets are a part of the key.
  const nests =
    allows(others, "list") || allows(others, "object") || (inBrackets && allows(others, "anything"));
  return declared ?? (nests ? name.slice(0, bracket) : name);
}

/** Gathers the fields for the schema's decoder. */
export class FieldSet {
  readonly #form: Schema;
  readonly #inBrackets: boolean;
  readonly #maxDepth: number;
  readonly #trees = new Map<string, FieldTree>();

  /** `inBrackets` is for a form of style "deepObject". */
  constructor(form: Schema, inBrackets: boolean, maxDepth: number) {
    this.#form = form;
    this.#inBrackets = inBrackets;
    this.#maxDepth = maxDepth;
  }

  /** The schemas that a value sent under this name may have. An undeclared field has none. */
  schemasAt(name: string): Schema[] {
    return this.#at(name, (tree) => withItems(tree.schemas));
  }

  /** An undeclared field is never read, but a strict object must learn that it came. */
  add(name: string, read: () => string | File | null): void {
    this.#at(name, (tree) => tree.add(tree.schemas.length > 0 ? read() : ""));
  }

  toWire(): Record<string, unknown> {
    const fields: Record<string, unknown> = Object.create(null);
    for (const [name, tree] of this.#trees) {
      const wire = blaming(name, () => this.#withJsonParsed(tree));
      if (wire !== undefined) fields[name] = wire;
    }
    return fields;
  }

  #at<T>(name: string, use: (tree: FieldTree) => T): T {
    const root = rootOf(this.#form, name, this.#inBrackets);
    const tree = this.#trees.get(root) ?? new FieldTree(schemasOfField(this.#form, root));
    this.#trees.set(root, tree);
    return blaming(root, () => use(tree.at(name.slice(root.length), this.#maxDepth)));
  }

  #withJsonParsed(tree: FieldTree): unknown {
    const wire = tree.toWire();
    const nested = tree.schemas.filter(isNested);
    const texts = [wire].flat().filter((text) => text !== "");
    if (nested.length === 0 || texts.length === 0 || !texts.every((text) => typeof text === "string"))
      return wire;
    const schemas = withItems(tree.schemas);
    const mayBeText = allows(schemas, "text");
    // A sender that writes brackets never means its text as JSON, however that looks.
    const isText = (this.#inBrackets || tree.hasBrackets) && (mayBeText || !texts.every(opensJson));
    if (isText || allows(schemas, "raw")) return wire;
    const values = texts.map((text) =>
      mayBeText && !isJsonText(text) ? text : parseJson(text, this.#maxDepth, wholeOrItem(tree.schemas)),
    );
    const value = Array.isArray(wire) || isOneItem(values[0], nested) ? values : values[0];
    return { [PARSED]: value, texts: wire } satisfies ParsedJson;
  }
}

/** One schema for whatever a field's JSON may be: the whole value, or an item of its list. */
export const wholeOrItem: (schemas: readonly Schema[]) => Schema = /* @__PURE__ */ remembered(
  (schemas) => new $ZodUnion({ type: "union", options: withItems(schemas) }),
);

const opensJson = (text: string) => /^\s*[[{]/.test(text);

export function isJsonText(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Whether JSON that was sent once is an item of a list, and not the field's whole value. */
function isOneItem(value: unknown, schemas: readonly Schema[]): boolean {
  if (!schemas.every(isOnlyList)) return util.isPlainObject(value) && !allows(schemas, "object");
  return !Array.isArray(value) || schemas.some((schema) => allows(layoutOf(schema).items, "list"));
}

export const isOnlyList = (schema: Schema): boolean => aritiesOf(schema).join() === "list";

/** Runs a step for one field, so that its errors point there. */
export function blaming<T>(name: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof Mismatch)) throw error;
    throw new Mismatch([{ pointer: toPointer([name]), message: error.message }], error.kind);
  }
}
