import type { Node } from "../node.js";
import { inheritance, selectorsOf } from "./discriminator.js";
import { readKeywords } from "./keywords.js";
import { opaque } from "./opaque.js";
import { type AllOf, anyShapes, intersect, memberOf, type Shape, whole } from "./shape.js";
import { settle } from "./values.js";

/** A union of shapes. Their members stay unread until asked for, so a recursive schema is finite. */
export type Schema = readonly Shape[];

/** Unions that apply together multiply. Past this many shapes, they are kept opaque. */
const mostShapes = 64;

/** Reads schemas into shapes, each once: the same schemas give the same array. */
export class Schemas {
  /** What reads the same from anywhere. */
  readonly #known = new Map<Node | string, Schema>();
  /** What holds only when read from outside: several schemas by their ids, or one that is on a loop. */
  readonly #outermost = new Map<Node | string, Schema>();
  readonly #ofText = new Map<string, Schema>();
  readonly #ids = new Map<Node, number>();
  readonly #open = new Set<Node>();
  #loops = 0;

  of(nodes: AllOf): Schema {
    if (!nodes[0]) return anyShapes;
    const key = nodes.length === 1 ? nodes[0] : nodes.map((node) => this.#idOf(node)).join();
    const known = this.#known.get(key) ?? this.#outermost.get(key);
    if (known) return known;
    const schema = this.#withAll(anyShapes, nodes);
    if (this.#open.size === 0 && !this.#known.has(key)) this.#outermost.set(key, schema);
    return schema;
  }

  #idOf(node: Node): number {
    const id = this.#ids.get(node) ?? this.#ids.size;
    this.#ids.set(node, id);
    return id;
  }

  #withAll(base: Schema, nodes: AllOf): Schema {
    let schema = base;
    for (const node of nodes) {
      const part = this.#read(node);
      if (isTooMany(schema, part))
        return constrain(base, {
          opaque: [{ keyword: "allOf", literal: String(nodes.length), schemas: nodes }],
        });
      schema = both(schema, part);
    }
    return schema;
  }

  #read(node: Node): Schema {
    const known = this.#known.get(node);
    if (known) return known;
    // A parent may list in `oneOf` the children that name it in `allOf`. It applies already.
    if (this.#open.has(node)) {
      this.#loops++;
      return anyShapes;
    }
    const loops = this.#loops;
    this.#open.add(node);
    const schema = isLeaf(node) ? this.#leaf(node) : this.#expand(node);
    this.#open.delete(node);
    // What was read inside a loop depends on where the loop was entered.
    if (loops === this.#loops) this.#known.set(node, schema);
    return schema;
  }

  /** Most schemas are leaves, and most are in both documents. Sharing them spares comparing them. */
  #leaf(node: Node): Schema {
    const text = `${node.source.isVersion30} ${JSON.stringify(node.fields)}`;
    const schema = this.#ofText.get(text) ?? this.#expand(node);
    this.#ofText.set(text, schema);
    return schema;
  }

  #expand(node: Node): Schema {
    const referred = this.#referred(node);
    const isAlias = node.has("$ref") && (node.source.isVersion30 || node.keys().every(isReferenceKey));
    if (isAlias) return referred;

    const base = this.#withAll(both(readKeywords(node), referred), node.children("allOf"));
    const schema = closed(node, this.#withUnions(node, base));
    const isNullable = node.source.isVersion30 && node.flag("nullable");
    if (!isNullable) return schema;
    const notes = schema[0]?.notes ?? {};
    return [...schema.filter(({ type }) => type !== "null"), { ...whole.null, notes }];
  }

  #referred(node: Node): Schema {
    const target = node.target();
    if (target) return this.#read(target);
    const reference = node.text("$ref") ?? node.text("$dynamicRef");
    return reference === undefined ? anyShapes : constrain(anyShapes, { unread: [reference] });
  }

  #withUnions(node: Node, base: Schema): Schema {
    const keywords = (["anyOf", "oneOf"] as const).filter((keyword) => node.has(keyword));
    const discriminator = node.child("discriminator");
    if (discriminator && keywords.length === 0)
      return constrain(base, { opaque: [inheritance(discriminator)] });
    return keywords.reduce((schema, keyword) => {
      const branches = node.children(keyword);
      const union = discriminator ? this.#tagged(branches, discriminator) : this.#union(branches, keyword);
      return isTooMany(schema, union)
        ? constrain(schema, { opaque: [opaque(node, [keyword])] })
        : both(schema, union);
    }, base);
  }

  #union(branches: Node[], keyword: "anyOf" | "oneOf"): Schema {
    const shapes = branches.flatMap((branch, index) =>
      this.#read(branch).map((shape) => ({ branch, index, shape })),
    );
    return shapes.flatMap(({ index, shape }) => {
      if (keyword === "anyOf") return [shape];
      const rivals = shapes.filter((other) => other.index !== index && other.shape.type === shape.type);
      return rivals.length === 0
        ? [shape]
        : constrain([shape], { excluded: rivals.map(({ branch }) => branch) });
    });
  }

  /** A branch that doesn't list its own values for the discriminator gets those that select it. */
  #tagged(branches: Node[], discriminator: Node): Schema {
    const field = discriminator.requiredText("propertyName");
    const selectors = selectorsOf(discriminator);
    return branches.flatMap((branch) =>
      this.#read(branch).flatMap((shape) => {
        const values = selectors(branch);
        if (shape.type !== "object" || values.length === 0) return [shape];
        if (this.of(memberOf(shape, field)).every((tag) => tag.values)) return [shape];
        const tag = branch.source.nodeOf({ enum: values });
        return constrain([shape], { members: new Map([[field, [tag]]]), required: new Set([field]) });
      }),
    );
  }
}

function isLeaf(node: Node): boolean {
  const isPlain = (value: unknown) => typeof value !== "object" || value === null;
  if (node.has("$ref") || node.has("$dynamicRef")) return false;
  return Object.values(node.fields).every(
    (value) => isPlain(value) || (Array.isArray(value) && value.every(isPlain)),
  );
}

function isReferenceKey(key: string): boolean {
  return key === "$ref" || key === "description" || key === "summary";
}

function isTooMany(a: Schema, b: Schema): boolean {
  if (a.length * b.length <= mostShapes) return false;
  const size = a.reduce((sum, { type }) => sum + b.filter((shape) => shape.type === type).length, 0);
  return size > Math.max(mostShapes, a.length, b.length);
}

function both(a: Schema, b: Schema): Schema {
  if (a === anyShapes) return b;
  if (b === anyShapes) return a;
  return a.flatMap((x) => b.filter((y) => y.type === x.type).flatMap((y) => settle(intersect(x, y))));
}

function constrain(schema: Schema, constraints: Partial<Shape>): Schema {
  return schema.map((shape) => intersect(shape, { ...whole[shape.type], ...constraints }));
}

/** `unevaluatedProperties` is `additionalProperties` for a schema together with all that it is made of. */
function closed(node: Node, schema: Schema): Schema {
  const rest = node.optional("unevaluatedProperties");
  if (rest.length === 0) return schema;
  return schema.map((shape) => {
    if (shape.type !== "object") return shape;
    if (shape.opaque.length === 0) return shape.rest.length === 0 ? { ...shape, rest } : shape;
    const literal = [...shape.members.keys()].sort().join();
    return {
      ...shape,
      opaque: [...shape.opaque, { keyword: "unevaluatedProperties", literal, schemas: rest }],
    };
  });
}
