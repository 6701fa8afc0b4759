import { posix } from "node:path";
import type { Note } from "../note.js";
import type { Document } from "../source/document.js";
import type { Node } from "../source/node.js";
import { aboutOf } from "./about.js";
import { choiceType } from "./choices.js";
import { outermostTargets, sameAs } from "./implied.js";
import { plainType } from "./plain.js";
import type { About, Reading, Shape, Traits, Type } from "./shape.js";
import { TermReader } from "./terms.js";

/** Combining `allOf` with unions can multiply schemas. Each one in the document may give this many. */
const MAX_SHAPES_PER_NODE = 20;
const FREE_SHAPES = 50_000;

/** The shapes of a document. There is one for each set of schemas that apply together. */
export class Shapes {
  /** The components, in the order of the document. */
  readonly components: readonly Node[];
  readonly #keys = new Map<Node, string>();
  readonly #shapes = new Map<Node | string | undefined, Shape>();
  readonly #singles = new Set<Node>();
  readonly #reader: TermReader;

  constructor({ root, version }: Document) {
    this.#reader = new TermReader(version < "3.1");
    const entries = root.get("components")?.resolved().get("schemas") ?? root.get("definitions");
    this.components = (entries?.resolved().entries() ?? []).map(([key, node]) => {
      // A component that only points into another file gives its name to what is there.
      const target = Object.keys(node.value ?? {}).length === 1 ? node.target() : undefined;
      const isPointer = target && target.source !== node.source && !this.#keys.has(target);
      const named = isPointer ? target : this.#keys.has(node) ? node.with({ allOf: [node.value] }) : node;
      this.#keys.set(named, key);
      return named;
    });
  }

  readonly shapeOf = (nodes: readonly Node[], hint: string): Shape => {
    const key = nodes.length === 1 ? nodes[0] : nodes.map(({ id }) => id).join();
    let shape = this.#shapes.get(key);
    if (!shape) this.#shapes.set(key, (shape = this.#create(nodes, hint)));
    return shape;
  };

  #create(nodes: readonly Node[], hint: string): Shape {
    const node = nodes.at(-1) as Node;
    for (const each of nodes) this.#singles.add(each);
    if (this.#shapes.size > FREE_SHAPES + MAX_SHAPES_PER_NODE * this.#singles.size)
      throw node.broken("combines with other schemas in too many ways");
    const component = nodes.length === 1 ? this.#keyOf(node) : undefined;
    const reading = { node, hint: component ?? hint, notes: [], shapeOf: this.shapeOf };
    const nullable = this.#reader.takesNull(nodes) ?? false;
    return new LazyShape(reading, component, nullable, aboutOf(nodes, this.#reader), () =>
      this.#typeOf(nodes, reading),
    );
  }

  #keyOf(node: Node): string | undefined {
    const { parent, source, referred, key } = node;
    if (this.#keys.has(node) || !referred) return this.#keys.get(node);
    if (!parent) return posix.parse(source.label).name;
    return /^(\$defs|definitions|schemas)$/.test(parent.key) || (source.label && !parent.parent)
      ? key
      : undefined;
  }

  #typeOf(nodes: readonly Node[], reading: Reading): Type {
    const terms = this.#reader.termsOf(nodes);
    const targets = outermostTargets(nodes, this.#reader);
    const same = sameAs(nodes, terms, targets, this.#reader);
    const told = same ? this.#reader.termsOf([same]).notes : [];
    for (const note of terms.notes) if (!told.includes(note)) reading.notes.push(note);
    if (same) return { kind: "alias", target: this.shapeOf([same], reading.hint) };
    if (terms.choices.length > 0) return choiceType(terms, this.#reader, reading);
    const type = plainType(terms.atoms, reading, nodes);
    if (type.kind !== "object" || targets.length === 0) return type;
    const bases = targets.map((target) => this.shapeOf([target], reading.hint));
    return { ...type, bases: bases.filter(({ component }) => component !== undefined) };
  }
}

const UNKNOWN: Type = { kind: "unknown" };

/** A schema may contain itself, so its type is read on demand. While it is being read, it is unknown. */
class LazyShape implements Shape {
  readonly node: Node;
  readonly component: string | undefined;
  readonly hint: string;
  readonly nullable: boolean;
  readonly about: About;
  readonly notes: Note[];
  traits: Traits | undefined;
  #type: Type | (() => Type);

  constructor(
    reading: Reading,
    component: string | undefined,
    nullable: boolean,
    about: About,
    read: () => Type,
  ) {
    this.node = reading.node;
    this.component = component;
    this.hint = reading.hint;
    this.nullable = nullable;
    this.about = about;
    this.notes = reading.notes;
    this.#type = read;
  }

  get type(): Type {
    const read = this.#type;
    if (typeof read !== "function") return read;
    this.#type = UNKNOWN;
    return (this.#type = read());
  }

  set type(type: Type) {
    this.#type = type;
  }
}
