import { posix } from "node:path";
import type { Note } from "../note.js";
import type { Document } from "../source/document.js";
import type { Node } from "../source/node.js";
import { choiceType } from "./choices.js";
import { outermostTargets, sameAs } from "./implied.js";
import { plainType } from "./plain.js";
import type { About, Reading, Shape, Type } from "./shape.js";
import { TermReader } from "./terms.js";

/** Combining `allOf` with unions can multiply schemas. Each one in the document may give this many. */
const MAX_SHAPES_PER_NODE = 20;
const FREE_SHAPES = 50_000;

/** The shapes of a document. There is one for each set of schemas that apply together. */
export class Shapes {
  /** The components, in the order of the document. */
  readonly components: readonly Node[];
  readonly #keys = new Map<Node, string>();
  readonly #shapes = new Map<string, Shape>();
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
    const key = nodes.map(({ id }) => id).join();
    let shape = this.#shapes.get(key);
    if (!shape) this.#shapes.set(key, (shape = this.#create(nodes, hint)));
    return shape;
  };

  #create(nodes: readonly Node[], given: string): Shape {
    const node = nodes.at(-1) as Node;
    for (const each of nodes) this.#singles.add(each);
    if (this.#shapes.size > FREE_SHAPES + MAX_SHAPES_PER_NODE * this.#singles.size)
      throw node.broken("combines with other schemas in too many ways");
    const component = nodes.length === 1 ? this.#keyOf(node) : undefined;
    const [hint, notes]: [string, Note[]] = [component ?? given, []];
    const read = () => this.#typeOf(nodes, { node, hint, notes, shapeOf: this.shapeOf });
    let type: Type | undefined;
    return {
      node,
      component,
      hint,
      notes,
      nullable: this.#reader.takesNull(nodes) ?? false,
      about: this.#aboutOf(nodes),
      // Read on demand, since a schema may contain itself. While it is being read, it is unknown.
      get type() {
        if (!type) {
          type = { kind: "unknown" };
          type = read();
        }
        return type;
      },
      set type(other) {
        type = other;
      },
    };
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
    const same = sameAs(nodes, terms, this.#reader);
    const told = same ? this.#reader.notesOf(this.#reader.termsOf([same])) : [];
    reading.notes.push(...this.#reader.notesOf(terms).filter((note) => !told.includes(note)));
    if (same) return { kind: "alias", target: this.shapeOf([same], reading.hint) };
    if (terms.choices.length > 0) return choiceType(terms, this.#reader, reading);
    const type = plainType(terms.atoms, reading, nodes);
    if (type.kind !== "object") return type;
    const bases = outermostTargets(nodes, this.#reader).map((target) => this.shapeOf([target], reading.hint));
    return { ...type, bases: bases.filter(({ component }) => component !== undefined) };
  }

  /** Words stay with the schema that has them. What changes a field's behaviour passes through a `$ref`. */
  #aboutOf(nodes: readonly Node[]): About {
    const all = new Set(nodes.toReversed());
    const own = [...all, ...nodes.flatMap((node) => node.list("allOf").filter(({ referred }) => !referred))];
    for (const node of all) for (const member of this.#reader.membersOf(node)) all.add(member);
    const has = (key: string) => [...all].find((node) => node.raw(key) !== undefined);
    const text = (key: string) => own.find((node) => node.text(key)?.trim())?.text(key);
    const [defaulted, last] = [has("default"), own[0]];
    const examples = Array.isArray(last?.raw("examples")) ? last.list("examples") : [];
    return {
      title: text("title"),
      description: text("description"),
      deprecated: own.some((node) => node.flag("deprecated")),
      readOnly: has("readOnly")?.flag("readOnly") ?? false,
      writeOnly: has("writeOnly")?.flag("writeOnly") ?? false,
      default: defaulted?.child("default", defaulted.raw("default")),
      examples: [last?.get("example") ?? [], examples].flat(),
    };
  }
}
