import { Mismatch } from "../../codec/mismatch.js";
import type { Schema } from "../../codec/schema.js";
import { allows, layoutOf, withItems } from "./layout.js";

// Reads names with brackets, as qs, axios, jQuery, PHP and Rails write them: `tag[]`, `tag[0]`,
// `items[0][price]`. Only the schema can tell whether `[0]` is an index or a record's key.

const isIndex = (key: string) => /^\d{1,15}$/.test(key);

/** All that was sent under one name, with or without brackets after it. */
export class FieldTree {
  /** What the description allows here. None for a field that it doesn't declare. */
  readonly schemas: readonly Schema[];
  readonly #values: unknown[] = [];
  /** A map and not an array, so that an index never sizes an allocation. `[]` has the key "". */
  #branches: Map<string, FieldTree> | undefined;

  constructor(schemas: readonly Schema[]) {
    this.schemas = schemas;
  }

  get hasBrackets(): boolean {
    return this.#branches !== undefined;
  }

  /** Null is a name with no `=`, which is true for a boolean and blank for anything else. */
  add(value: string | File | null): void {
    this.#values.push(value ?? (allows(withItems(this.schemas), "flag") ? "true" : ""));
  }

  /** The branch that brackets such as `[0][price]` lead to. */
  at(brackets: string, maxDepth: number): FieldTree {
    if (brackets === "") return this;
    const keys = brackets.slice(1, -1).split("][", Math.min(maxDepth + 1, 2 ** 31));
    if (keys.length > maxDepth) throw new Mismatch(`Nested more than ${maxDepth} levels deep`);
    if (!brackets.endsWith("]") || keys.some((key) => /[[\]]/.test(key)))
      throw new Mismatch("Expected each key in its own pair of brackets, as in name[field]=value");
    // Nothing would tell where one item ends and the next begins.
    if (keys.slice(0, -1).includes(""))
      throw new Mismatch("Expected an index for an item that has parts, as in items[0][price]=5");
    return keys.reduce<FieldTree>((tree, key) => tree.branch(key), this);
  }

  branch(key: string): FieldTree {
    let branch = (this.#branches ??= new Map<string, FieldTree>()).get(key);
    if (!branch) this.#branches.set(key, (branch = new FieldTree(this.#schemasUnder(key))));
    return branch;
  }

  #schemasUnder(key: string): readonly Schema[] {
    if (this.schemas.every((schema) => layoutOf(schema).kinds.has("anything"))) return this.schemas;
    const found = this.schemas.flatMap((schema) => {
      const { kinds, fields, others, items } = layoutOf(schema);
      if (kinds.has("anything")) return schema;
      return [...(fields.get(key) ?? others), ...(key === "" || isIndex(key) ? items : [])];
    });
    return [...new Set(found)];
  }

  /** One value as itself, several or a list's as an array, and an object's as an object. */
  toWire(): unknown {
    const values = this.#values;
    if (!this.#branches) return values.length > 1 ? values : values[0];
    const keys = [...this.#branches.keys()];
    if (this.#isList(keys)) return this.#toList(keys);
    if (!this.#takesFields()) {
      throw new Mismatch(
        allows(this.schemas, "list")
          ? "Expected an index or nothing in the brackets of a list"
          : "Expected one value, with no brackets after its name",
      );
    }
    if (keys.includes("")) throw new Mismatch("Expected the name of a field in the brackets");
    if (values.length > 0) throw new Mismatch("A field is both a value and an object");
    let fields: Record<string, unknown> | undefined;
    for (const [key, branch] of this.#branches) {
      const wire = branch.toWire();
      if (wire !== undefined) (fields ??= Object.create(null) as Record<string, unknown>)[key] = wire;
    }
    return fields;
  }

  #isUntyped(): boolean {
    return this.schemas.length === 0 || allows(this.schemas, "anything");
  }

  #takesFields(): boolean {
    return this.#isUntyped() || allows(this.schemas, "object");
  }

  #isList(keys: readonly string[]): boolean {
    if (!keys.every((key) => key === "" || isIndex(key))) return false;
    return allows(this.schemas, "list") || (this.#isUntyped() && (keys.includes("") || isGapless(keys)));
  }

  /** Indices give the order. They may have gaps, as when a row of a form was removed. */
  #toList(keys: readonly string[]): unknown[] | undefined {
    const indices = keys.filter(isIndex).sort((a, b) => Number(a) - Number(b));
    if (allows(this.schemas, "tuple") && !isGapless(indices))
      throw new Mismatch("Expected the indices 0, 1, 2 and so on, with no gap");
    const indexed = indices.map((index) => this.branch(index).toWire()).filter((item) => item !== undefined);
    const items = [...this.#values, ...indexed, ...this.branch("").#values];
    return items.length > 0 ? items : undefined;
  }
}

const isGapless = (indices: readonly string[]) =>
  indices.every((index) => Number(index) < indices.length && String(Number(index)) === index);
