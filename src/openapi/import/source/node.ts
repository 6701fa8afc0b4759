import { TapirError } from "../../../endpoint/error.js";

export type Fields = Readonly<Record<string, unknown>>;

export const isFields = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Where a list may stand, one value stands for a list of it. */
export const listOf = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : [value]);

/** One file of a document. */
export interface Source {
  /** For errors: the path as the user would type it. */
  readonly path: string;
  /** For places: the path from the main file, and "" for the main file itself. */
  readonly label: string;
  /** Each object has one node, however many aliases lead to it. */
  readonly nodes: Map<object, Node>;
  follow(reference: string, from: Node): Node;
}

let count = 0;

/** A value of a document that knows its place. A member that is null counts as missing. */
export class Node {
  readonly id = count++;
  readonly value: unknown;
  readonly source: Source;
  readonly parent: Node | undefined;
  readonly key: string;
  /** Whether a `$ref` has led here. */
  referred = false;

  constructor(value: unknown, source: Source, parent?: Node, key = "") {
    this.value = value;
    this.source = source;
    this.parent = parent;
    this.key = key;
  }

  get pointer(): string {
    return this.parent
      ? `${this.parent.pointer}/${this.key.replaceAll("~", "~0").replaceAll("/", "~1")}`
      : "#";
  }

  get place(): string {
    return this.source.label + this.pointer;
  }

  raw(key: string): unknown {
    const { value } = this;
    return typeof value === "object" && value && Object.hasOwn(value, key)
      ? (value as Fields)[key]
      : undefined;
  }

  get(key: string): Node | undefined {
    const value = this.raw(key);
    return value === undefined || value === null ? undefined : this.child(key, value);
  }

  child(key: string, value: unknown): Node {
    if (typeof value !== "object" || value === null) return new Node(value, this.source, this, key);
    let node = this.source.nodes.get(value);
    if (!node) this.source.nodes.set(value, (node = new Node(value, this.source, this, key)));
    return node;
  }

  /** Another value in the same place. */
  with(value: Fields): Node {
    return new Node(value, this.source, this.parent, this.key);
  }

  /** YAML reads a text such as `2024` as a number. */
  text(key: string): string | undefined {
    const value = this.raw(key);
    return typeof value === "string" ? value : typeof value === "number" ? String(value) : undefined;
  }

  flag(key: string): boolean {
    return this.raw(key) === true;
  }

  texts(key: string): string[] {
    return listOf(this.raw(key)).filter((item) => typeof item === "string");
  }

  list(key: string): Node[] {
    const list = this.get(key);
    if (!list) return [];
    if (!Array.isArray(list.value)) throw list.broken("must be a list");
    return list.value.map((item, index) => list.child(String(index), item));
  }

  /** The members of the object under `key`, or of this one. */
  entries(key?: string): [string, Node][] {
    const owner = key === undefined ? this : this.get(key);
    // Some generators write an empty object as [].
    if (!owner || (Array.isArray(owner.value) && owner.value.length === 0)) return [];
    const { value } = owner;
    if (!isFields(value)) throw owner.broken("must be an object");
    return Object.keys(value).map((name) => [name, owner.child(name, value[name])]);
  }

  /** Where this node's own `$ref` leads. */
  target(): Node | undefined {
    const reference = this.raw("$ref");
    return typeof reference === "string" ? this.source.follow(reference, this) : undefined;
  }

  /** The end of a chain of `$ref`s. */
  resolved(): Node {
    const target = this.target();
    if (!target?.target()) return target ?? this;
    const chain = new Set<Node>([this]);
    for (const node of chain) {
      const next = node.target();
      if (!next) return node;
      chain.add(next);
    }
    throw this.broken("is a $ref that leads back to itself");
  }

  broken(cause: string): TapirError {
    return new TapirError("INVALID_DOCUMENT", `${this.source.path}: ${this.pointer} ${cause}`);
  }
}
