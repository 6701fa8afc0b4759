import { type Code, type Recursion, reference } from "../code/code.js";
import { docOf } from "../code/text.js";
import { upperName } from "../identifiers.js";
import { peersOf, type Shape } from "./shape.js";
import { traitsOf } from "./traits.js";
import { typeText } from "./type-text.js";
import type { Variant, View, Writing } from "./variant.js";
import { withWords } from "./words.js";
import { coreOf } from "./zod.js";

/** A variant whose code is written on demand, and whose words wait until the components have their names. */
export class LazyVariant implements Variant {
  readonly shape: Shape;
  readonly view: View;
  readonly section = "schema";
  readonly declared: Variant["declared"];
  tagged = false;
  /** What a component goes by, in the module and in a document. */
  names: { readonly name: string; readonly id: string } | undefined;
  readonly #writing: Writing;
  #core: Code | undefined;
  #code: Code | undefined;

  constructor(shape: Shape, view: View, writing: Writing) {
    this.shape = shape;
    this.view = view;
    this.declared = shape.component === undefined ? "if shared and long" : "always";
    this.#writing = writing;
  }

  get name(): string {
    return this.names?.name ?? upperName(this.shape.hint);
  }

  get doc(): string | undefined {
    return docOf(this.shape.about.description, this.shape.about.deprecated);
  }

  get core(): Code {
    return this.write();
  }

  /** Writes the core, which asks for the variants inside it. */
  write(): Code {
    return (this.#core ??= coreOf(this, this.#writing));
  }

  get code(): Code {
    if (this.#code) return this.#code;
    const { description, deprecated, readOnly, writeOnly, examples } = this.shape.about;
    const words = {
      id: this.names?.id,
      description,
      deprecated,
      readOnly,
      writeOnly,
      examples: this.view === "multipart" ? [] : examples,
    };
    return (this.#code = withWords(this.core, words, reference(this)));
  }

  get recursion(): Recursion | undefined {
    if (!traitsOf(this.shape).recursive) return undefined;
    const before = peersOf(this.shape).map((peer) => this.#writing.variantOf(peer, this.view));
    return { before, tagged: this.tagged, type: typeText(this, this.#writing) };
  }
}
