import type { TapirError } from "../../endpoint/error.js";

export type Fields = Readonly<Record<string, unknown>>;

/** What a node needs to know of the document that it is in. */
export interface Source {
  readonly isVersion30: boolean;
  /** The node of an object, the same one each time. */
  nodeOf(fields: Fields): Node;
  /** What a `$ref` leads to, or undefined if that is in another document. */
  lookUp(reference: string, from: Node): Node | undefined;
  /** A name such as "Book.title" for a schema that is in a component. */
  placeOf(node: Node): string | undefined;
  broken(node: Node, cause: string, key?: string): TapirError;
}

const anything = {};
const nothing = { enum: [] };

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** An object in a document that anyone may have written. Each read checks the type of what it finds. */
export class Node {
  readonly source: Source;
  readonly fields: Fields;

  constructor(source: Source, fields: Fields) {
    this.source = source;
    this.fields = fields;
  }

  has(key: string): boolean {
    return Object.hasOwn(this.fields, key) && this.fields[key] !== undefined;
  }

  keys(): string[] {
    return Object.keys(this.fields).filter((key) => this.has(key));
  }

  flag(key: string): boolean {
    return this.#read(key, "true or false", (value) => typeof value === "boolean") ?? false;
  }

  number(key: string): number | undefined {
    return this.#read(key, "a number", (value) => typeof value === "number");
  }

  text(key: string): string | undefined {
    return this.#read(key, "a string", (value) => typeof value === "string");
  }

  requiredText(key: string): string {
    const text = this.text(key);
    if (text === undefined) throw this.source.broken(this, "is missing", key);
    return text;
  }

  list(key: string): readonly unknown[] | undefined {
    return this.#read(key, "a list", (value) => Array.isArray(value));
  }

  texts(key: string): string[] {
    return (this.list(key) ?? []).map((item) => {
      if (typeof item !== "string") throw this.source.broken(this, "must be a list of strings", key);
      return item;
    });
  }

  child(key: string): Node | undefined {
    return this.has(key) ? this.#wrap(this.fields[key], key) : undefined;
  }

  /** The child under a key, as a list of one or none. */
  optional(key: string): Node[] {
    const child = this.child(key);
    return child ? [child] : [];
  }

  children(key: string): Node[] {
    return (this.list(key) ?? []).map((item, index) => this.#wrap(item, `${key}/${index}`));
  }

  /** The named objects in the map under a key, but for those whose name is to be skipped. */
  entries(key: string, skip?: RegExp): [string, Node][] {
    if (!this.has(key)) return [];
    // Not from `nodeOf`, since no one else will ask for it, and a large table is slow.
    const map = new Node(this.source, this.#fieldsOf(this.fields[key], key));
    const names = map.keys().filter((name) => !skip?.test(name));
    return names.map((name) => [name, map.#wrap(map.fields[name], name)]);
  }

  /** The node at the end of this one's `$ref`s. It still has a `$ref` if that leaves the document. */
  resolve(): Node {
    return this.target()?.resolve() ?? this;
  }

  /** The node that this one's `$ref` names, if it has one into the same document. */
  target(): Node | undefined {
    const reference = this.text("$ref");
    return reference === undefined ? undefined : this.source.lookUp(reference, this);
  }

  #wrap(value: unknown, key: string): Node {
    return this.source.nodeOf(this.#fieldsOf(value, key));
  }

  #fieldsOf(value: unknown, key: string): Fields {
    const fields = asFields(value);
    if (!fields) throw this.source.broken(this, "must be an object", key);
    return fields;
  }

  #read<T>(key: string, kind: string, isKind: (value: unknown) => value is T): T | undefined {
    if (!this.has(key)) return undefined;
    const value = this.fields[key];
    if (!isKind(value)) throw this.source.broken(this, `must be ${kind}`, key);
    return value;
  }
}

/** An object as it is, and the schemas `true` and `false` as objects that mean the same. */
export function asFields(value: unknown): Fields | undefined {
  if (typeof value === "boolean") return value ? anything : nothing;
  return isFields(value) ? value : undefined;
}
