import { nameClaimer, toComponentKey } from "../../names.js";
import { type Binding, type Code, reference } from "../code/code.js";
import { docOf } from "../code/text.js";
import { upperName } from "../identifiers.js";
import type { Document } from "../source/document.js";
import type { Node } from "../source/node.js";
import { peersOf, type Shape } from "./shape.js";
import { Shapes } from "./shapes.js";
import { traitsOf } from "./traits.js";
import { typeText } from "./type-text.js";
import { simplestView, type Variant, type View, type Writing } from "./variant.js";
import { withWords } from "./words.js";
import { coreOf } from "./zod.js";

const SUFFIXES: Readonly<Record<View, string>> = { response: "", request: "Input", multipart: "Upload" };

/** The zod schemas of a document. Each is written when something first asks for it. */
export class Schemas implements Writing {
  readonly int64: Writing["int64"];
  readonly #shapes: Shapes;
  readonly #variants = new Map<Shape, Map<View, Variant>>();
  readonly #unwritten: (() => Code)[] = [];
  readonly #names = new Map<Variant, { name: string; id: string }>();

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
    const variants = this.#variants.get(shape) ?? new Map<View, Variant>();
    const variant = variants.get(view) ?? this.#create(shape, view);
    this.#variants.set(shape, variants.set(view, variant));
    return variant;
  }

  /** Names the schemas, once the endpoints have asked for theirs. With `all`, it gives every component. */
  finish(all: boolean): Binding[] {
    this.#writeAll();
    const components = this.#shapes.components.map((node) => this.#shapes.shapeOf([node], ""));
    for (const shape of all ? components : [])
      if (!this.#variants.has(shape)) this.variantOf(shape, "response");
    this.#writeAll();
    this.#name(
      [...new Set([...components, ...this.#variants.keys()])].filter(
        ({ component }) => component !== undefined,
      ),
    );
    return all ? components.flatMap((shape) => this.#variantsOf(shape)) : [];
  }

  #variantsOf(shape: Shape): Variant[] {
    return (["response", "request", "multipart"] as const).flatMap(
      (view) => this.#variants.get(shape)?.get(view) ?? [],
    );
  }

  /** Writing a schema asks for those inside it, so this finds every view in use. */
  #writeAll(): void {
    while (this.#unwritten.length > 0) this.#unwritten.pop()?.();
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
        this.#names.set(
          variant,
          index > 0 ? { name: claimName(name + suffix), id: claimId(id + suffix) } : { name, id },
        );
      }
    }
  }

  #create(shape: Shape, view: View): Variant {
    const [names, { description, deprecated }] = [this.#names, shape.about];
    const examples = view === "multipart" ? [] : shape.about.examples;
    const core = once(() => coreOf(variant, this));
    const code = once(() =>
      withWords(core(), { ...shape.about, examples, id: names.get(variant)?.id }, reference(variant)),
    );
    const peers = () => peersOf(shape).map((peer) => this.variantOf(peer, view));
    const recursion = () => ({ before: peers(), tagged: variant.tagged, type: typeText(variant, this) });
    const variant: Variant = {
      shape,
      view,
      tagged: false,
      section: "schema",
      declared: shape.component === undefined ? "if shared and long" : "always",
      doc: docOf(description, deprecated),
      get name() {
        return names.get(variant)?.name ?? upperName(shape.hint);
      },
      get core() {
        return core();
      },
      get code() {
        return code();
      },
      get recursion() {
        return traitsOf(shape).recursive ? recursion() : undefined;
      },
    };
    this.#unwritten.push(core);
    return variant;
  }
}

/** Whether a shape is only a `$ref`, and adds nothing to its target. */
const isBareAlias = ({ component, nullable, about, notes }: Shape, target: Shape): boolean =>
  component === undefined &&
  nullable === target.nullable &&
  !(about.description || about.deprecated || about.readOnly || about.writeOnly) &&
  about.examples.length + notes.length === 0;

function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}
