import type { Node } from "../node.js";
import { inheritance, selectorsOf } from "./discriminator.js";
import { readKeywords } from "./keywords.js";
import { opaque } from "./opaque.js";
import { type AllOf, anyValue, intersect, memberOf, type ValueSet, whole } from "./value-set.js";
import { settle } from "./values.js";

/** A union of sets. Their members stay unread until asked for, so a recursive schema is finite. */
export type Union = readonly ValueSet[];

/** Unions that apply together multiply. Past this many sets, they are kept opaque. */
const mostSets = 64;

/** Reads schemas into sets, each once: the same schemas give the same array. */
export class Schemas {
  /** What reads the same from anywhere. */
  readonly #known = new Map<Node | string, Union>();
  /** What holds only when read from outside: several schemas by their ids, or one that is on a loop. */
  readonly #outermost = new Map<Node | string, Union>();
  readonly #ofText = new Map<string, Union>();
  readonly #ids = new Map<Node, number>();
  readonly #open = new Set<Node>();
  #loops = 0;

  of(nodes: AllOf): Union {
    if (!nodes[0]) return anyValue;
    const key = nodes.length === 1 ? nodes[0] : nodes.map((node) => this.#idOf(node)).join();
    const known = this.#known.get(key) ?? this.#outermost.get(key);
    if (known) return known;
    const schema = this.#withAll(anyValue, nodes);
    if (this.#open.size === 0 && !this.#known.has(key)) this.#outermost.set(key, schema);
    return schema;
  }

  #idOf(node: Node): number {
    const id = this.#ids.get(node) ?? this.#ids.size;
    this.#ids.set(node, id);
    return id;
  }

  #withAll(base: Union, nodes: AllOf): Union {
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

  #read(node: Node): Union {
    const known = this.#known.get(node);
    if (known) return known;
    // A parent may list in `oneOf` the children that name it in `allOf`. It applies already.
    if (this.#open.has(node)) {
      this.#loops++;
      return anyValue;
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
  #leaf(node: Node): Union {
    const text = `${node.source.isVersion30} ${JSON.stringify(node.fields)}`;
    const schema = this.#ofText.get(text) ?? this.#expand(node);
    this.#ofText.set(text, schema);
    return schema;
  }

  #expand(node: Node): Union {
    const referred = this.#referred(node);
    const isAlias = node.has("$ref") && (node.source.isVersion30 || node.keys().every(isReferenceKey));
    const own = () => this.#withAll(both(readKeywords(node), referred), node.children("allOf"));
    const schema = isAlias ? referred : closed(node, this.#withUnions(node, own()));
    // By the letter it counts only in 3.0 and beside a type, but those who write it elsewhere mean it.
    if (!isNullable(node)) return schema;
    const notes = schema[0]?.notes ?? {};
    return [...schema.filter(({ type }) => type !== "null"), { ...whole.null, notes }];
  }

  #referred(node: Node): Union {
    const target = node.target();
    if (target) return this.#read(target);
    const reference = node.text("$ref") ?? node.text("$dynamicRef");
    return reference === undefined ? anyValue : constrain(anyValue, { unread: [reference] });
  }

  #withUnions(node: Node, base: Union): Union {
    const keywords = (["anyOf", "oneOf"] as const).filter((keyword) => node.has(keyword));
    const discriminator = node.child("discriminator");
    if (discriminator && keywords.length === 0)
      return base.flatMap((set) =>
        set.type === "object" ? constrain([set], { opaque: [inheritance(discriminator)] }) : set,
      );
    return keywords.reduce((schema, keyword) => {
      const branches = node.children(keyword);
      const union = discriminator ? this.#tagged(branches, discriminator) : this.#union(branches, keyword);
      return isTooMany(schema, union)
        ? constrain(schema, { opaque: [opaque(node, [keyword])] })
        : both(schema, union);
    }, base);
  }

  #union(branches: Node[], keyword: "anyOf" | "oneOf"): Union {
    const sets = branches.flatMap((branch, index) =>
      this.#read(branch).map((set) => ({ branch, index, set })),
    );
    return sets.flatMap(({ index, set }) => {
      if (keyword === "anyOf") return [set];
      const rivals = sets.filter((other) => other.index !== index && other.set.type === set.type);
      return rivals.length === 0 ? [set] : constrain([set], { excluded: rivals.map(({ branch }) => branch) });
    });
  }

  /** A branch that doesn't list its own values for the discriminator gets those that select it. */
  #tagged(branches: Node[], discriminator: Node): Union {
    const field = discriminator.requiredText("propertyName");
    const selectors = selectorsOf(discriminator);
    return branches.flatMap((branch) =>
      this.#read(branch).flatMap((set) => {
        const values = selectors(branch);
        if (set.type !== "object" || values.length === 0) return [set];
        if (this.of(memberOf(set, field)).every((tag) => tag.values)) return [set];
        const tag = branch.source.nodeOf({ enum: values });
        return constrain([set], { members: new Map([[field, [tag]]]), required: new Set([field]) });
      }),
    );
  }
}

/** `allOf: [{ $ref }, { nullable: true }]` is another way that people write it. */
const isNullable = (node: Node): boolean =>
  node.fields.nullable === true ||
  node
    .children("allOf")
    .some((part) => part.fields.nullable === true && readKeywords(part) === anyValue && !part.has("$ref"));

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

function isTooMany(a: Union, b: Union): boolean {
  if (a.length * b.length <= mostSets) return false;
  const size = a.reduce((sum, { type }) => sum + b.filter((set) => set.type === type).length, 0);
  return size > Math.max(mostSets, a.length, b.length);
}

function both(a: Union, b: Union): Union {
  if (a === anyValue) return b;
  if (b === anyValue) return a;
  return a.flatMap((x) => b.filter((y) => y.type === x.type).flatMap((y) => settle(intersect(x, y))));
}

function constrain(schema: Union, constraints: Partial<ValueSet>): Union {
  return schema.map((set) => intersect(set, { ...whole[set.type], ...constraints }));
}

/** `unevaluatedProperties` is `additionalProperties` for a schema together with all that it is made of. */
function closed(node: Node, schema: Union): Union {
  const rest = node.optional("unevaluatedProperties");
  if (rest.length === 0) return schema;
  return schema.map((set) => {
    if (set.type !== "object") return set;
    if (set.opaque.length === 0) return set.rest.length === 0 ? { ...set, rest } : set;
    const literal = [...set.members.keys()].sort().join();
    return {
      ...set,
      opaque: [...set.opaque, { keyword: "unevaluatedProperties", literal, schemas: rest }],
    };
  });
}
