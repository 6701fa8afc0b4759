import { nameClaimer, toComponentKey } from "../../names.js";
import { type Binding, type Code, reference } from "../code/code.js";
import { upperName } from "../identifiers.js";
import type { Document } from "../source/document.js";
import type { Node } from "../source/node.js";
import { LazyVariant } from "./lazy-variant.js";
import type { Shape } from "./shape.js";
import { Shapes } from "./shapes.js";
import { traitsOf } from "./traits.js";
import { simplestView, type Variant, type View, type Writing } from "./variant.js";

const SUFFIXES: Readonly<Record<View, string>> = { response: "", request: "Input", multipart: "Upload" };

/** The zod schemas of a document. Each is written when something first asks for it. */
export class Schemas implements Writing {
  readonly int64: Writing["int64"];
  readonly #shapes: Shapes;
  readonly #variants = new Map<Shape, Record<View, LazyVariant | undefined>>();
  readonly #unwritten: LazyVariant[] = [];

  constructor(document: Document, int64: Writing["int64"]) {
    this.#shapes = new Shapes(document);
    this.int64 = int64;
  }

  shapeOf(nodes: readonly Node[], hint: string): Shape {
    const shape = this.#shapes.shapeOf(nodes, hint);
    traitsOf(shape);
    return shape;
  }

  codeOf(shape: Shape, view: View): Code {
    return reference(this.variantOf(shape, view));
  }

  variantOf(shape: Shape, given: View): Variant {
    const view = simplestView(shape, given);
    if (shape.type.kind === "alias" && isBareAlias(shape, shape.type.target))
      return this.variantOf(shape.type.target, view);
    let views = this.#variants.get(shape);
    if (!views)
      this.#variants.set(shape, (views = { response: undefined, request: undefined, multipart: undefined }));
    let variant = views[view];
    if (!variant) this.#unwritten.push((variant = views[view] = new LazyVariant(shape, view, this)));
    return variant;
  }

  /** Names the schemas, once the endpoints have asked for theirs. With `all`, it gives every component. */
  finish(all: boolean): Binding[] {
    this.#writeAll();
    const components = this.#shapes.components.map((node) => this.#shapes.shapeOf([node], ""));
    for (const shape of all ? components : [])
      if (!this.#variants.has(shape)) this.variantOf(shape, "response");
    this.#writeAll();
    const others = [...this.#variants.keys()];
    this.#name([...new Set([...components, ...others].filter(({ component }) => component !== undefined))]);
    return all ? components.flatMap((shape) => this.#variantsOf(shape)) : [];
  }

  #variantsOf(shape: Shape): LazyVariant[] {
    return Object.values(this.#variants.get(shape) ?? {}).filter((variant) => variant !== undefined);
  }

  /** Writing a schema asks for those inside it, so this finds every view in use. */
  #writeAll(): void {
    while (this.#unwritten.length > 0) this.#unwritten.pop()?.write();
  }

  /** A component's first view gets its name. Names that need no change are given out first. */
  #name(components: readonly Shape[]): void {
    const [claimName, claimId] = [nameClaimer(), nameClaimer()];
    const changes = ({ hint }: Shape) => Number(upperName(hint) !== hint);
    const claims = components
      .toSorted((a, b) => changes(a) - changes(b))
      .map((shape) => ({
        shape,
        name: claimName(upperName(shape.hint)),
        id: claimId(toComponentKey(shape.hint)),
      }));
    for (const { shape, name, id } of claims) {
      for (const [index, variant] of this.#variantsOf(shape).entries()) {
        const suffix = SUFFIXES[variant.view];
        variant.names =
          index > 0 ? { name: claimName(name + suffix), id: claimId(id + suffix) } : { name, id };
      }
    }
  }
}

/** Whether a shape is only a `$ref`, and adds nothing to its target. */
const isBareAlias = ({ component, nullable, about, notes }: Shape, target: Shape): boolean =>
  component === undefined &&
  nullable === target.nullable &&
  !(about.description || about.deprecated || about.readOnly || about.writeOnly) &&
  about.examples.length + notes.length === 0;
