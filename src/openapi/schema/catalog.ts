import type { Schema } from "../../codec/schema.js";
import { TapirError } from "../../endpoint/error.js";
import { sortedRecord } from "../names.js";
import { assignNames, Component, classify } from "./components.js";
import { type Converter, convert } from "./convert.js";
import type { JsonSchema, Use } from "./json-schema.js";
import { annotationsOf, idOf, namedSourceOf } from "./metadata.js";
import { Outsized } from "./outsized.js";

/** What is known of one schema in one use. With neither member, it is being converted. */
interface Entry {
  inline?: JsonSchema;
  component?: Component;
}

const PLAIN: Use = { direction: "request", medium: "json" };

/** The schemas of one document. Each is converted once for each use. */
export class Catalog implements Converter {
  readonly #entries = new Map<string, Map<Schema, Entry>>();
  readonly #components: Component[] = [];
  /** Where each schema was first met, which names it if it has no id. */
  readonly #hints = new Map<Schema, string>();
  readonly #outsized = new Outsized();
  #converted = 0;
  readonly discriminators: boolean;

  constructor({ discriminators } = { discriminators: true }) {
    this.discriminators = discriminators;
  }

  /** A schema in place, or a reference if it is named, contains itself or is too large. */
  schemaOf(schema: Schema, use: Use, hint: string): JsonSchema {
    const source = namedSourceOf(schema);
    if (source) return { $ref: this.componentOf(source, use, hint), ...annotationsOf(schema, source) };
    const entries = this.#entriesFor(use);
    const known = entries.get(schema);
    if (known) return known.inline ?? { $ref: this.componentOf(schema, use, hint) };
    if (!this.#hints.has(schema)) this.#hints.set(schema, hint);
    if (this.#outsized.has(schema)) return { $ref: this.componentOf(schema, use, hint) };
    const entry: Entry = {};
    entries.set(schema, entry);
    const inline = convert(schema, use, hint, this);
    // If it has met itself on the way, it is a reference by now.
    return (entry.inline ??= inline);
  }

  componentOf(given: Schema, use: Use, hint: string): Component {
    const schema = namedSourceOf(given) ?? given;
    const entries = this.#entriesFor(use);
    const entry = entries.get(schema) ?? {};
    if (entry.component) return entry.component;
    const component = new Component(schema, use, idOf(schema), this.#hints.get(schema) ?? hint);
    entries.set(schema, Object.assign(entry, { component, inline: { $ref: component } }));
    this.#components.push(component);
    return component;
  }

  /** Names the components, which settles every reference, and gives them by name. */
  finish(home = "#/components/schemas/"): Record<string, JsonSchema> {
    this.#convertComponents();
    const used = [...this.#components];
    const namesakes = this.#namesakes();
    this.#convertComponents();
    const classes = classify(this.#components);
    for (const [first, other] of namesakes) {
      if (classes.get(first) === classes.get(other)) continue;
      throw new TapirError(
        "DUPLICATE_COMPONENT",
        `Two different schemas have the id "${first.stem}". Give one of them another with .meta({ id }).`,
      );
    }
    for (const component of used) component.home = home;
    return sortedRecord(assignNames(used, classes).map(({ name, body }) => [name, body]));
  }

  #convertComponents(): void {
    for (let next = this.#components[this.#converted]; next; next = this.#components[++this.#converted]) {
      next.body = convert(next.schema, next.use, next.stem, this);
    }
  }

  /** Pairs of schemas with one id, each in the same use so that they can be compared. */
  #namesakes(): [Component, Component][] {
    const firsts = new Map<unknown, Schema>();
    return this.#components.slice().flatMap(({ family, schema, stem }): [Component, Component][] => {
      const first = firsts.get(family) ?? schema;
      firsts.set(family, first);
      return first === schema
        ? []
        : [[this.componentOf(first, PLAIN, stem), this.componentOf(schema, PLAIN, stem)]];
    });
  }

  #entriesFor({ direction, medium, open = false }: Use): Map<Schema, Entry> {
    const key = `${direction} ${medium} ${open}`;
    const entries = this.#entries.get(key) ?? new Map<Schema, Entry>();
    this.#entries.set(key, entries);
    return entries;
  }
}
