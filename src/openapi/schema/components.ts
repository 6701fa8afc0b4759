import type { Schema } from "../../codec/schema.js";
import { nameClaimer, toComponentKey } from "../names.js";
import type { JsonSchema, Reference, Use } from "./json-schema.js";

/** One schema in one use, as an entry of `components.schemas`. */
export class Component implements Reference {
  readonly schema: Schema;
  readonly use: Use;
  /** Its id, or else a name made from where it was first met. */
  readonly stem: string;
  /** Its id, or else its schema. Only components of one family can share an entry. */
  readonly family: string | Schema;
  body: JsonSchema = {};
  name = "";
  /** What comes before the name in a reference. */
  home = "";

  constructor(schema: Schema, use: Use, id: string | undefined, hint: string) {
    this.schema = schema;
    this.use = use;
    this.stem = id ?? hint;
    this.family = id ?? schema;
  }

  toJSON(): string {
    return this.home + this.name;
  }
}

/**
 * Numbers the components so that two have one number only if they say the same, also through all that
 * they refer to. As in minimizing an automaton, groups are split until none has to be.
 */
export function classify(components: readonly Component[]): Map<Component, number> {
  const families = numbering();
  const outlines = components.map((component) => {
    const targets: Component[] = [];
    const text = JSON.stringify(
      component.body,
      function (this: Record<string, unknown>, key, value: unknown) {
        if (this[key] instanceof Component) targets.push(this[key]);
        return typeof value === "bigint" ? String(value) : value;
      },
    );
    return { component, targets, text: `${families(component.family)} ${text}` };
  });
  const texts = numbering();
  let classes = new Map(outlines.map(({ component, text }) => [component, texts(text)]));
  for (let count = 0; count < new Set(classes.values()).size; ) {
    const [earlier, number] = [classes, numbering()];
    count = new Set(earlier.values()).size;
    classes = new Map(
      outlines.map(({ component, targets }) => [
        component,
        number([component, ...targets].map((each) => earlier.get(each)).join()),
      ]),
    );
  }
  return classes;
}

function numbering(): (key: unknown) => number {
  const numbers = new Map<unknown, number>();
  return (key) => numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
}

const SUFFIXES = {
  response: { json: "", form: "Form", text: "Text" },
  request: { json: "Input", form: "FormInput", text: "Parameter" },
};

/** The user's ids are served first, and a response before a request. */
const rankOf = ({ family, use }: Component): number =>
  (typeof family === "string" ? 0 : 8) +
  (use.open ? 4 : 0) +
  (use.medium === "json" ? 0 : 2) +
  (use.direction === "request" ? 1 : 0);

/** Names every component, and gives one for each name. The first of a family has its stem alone. */
export function assignNames(components: readonly Component[], classes: Map<Component, number>): Component[] {
  const ranked = components.toSorted((a, b) => rankOf(a) - rankOf(b));
  const claim = nameClaimer();
  const entries = new Map<number | undefined, Component>();
  const enter = (component: Component, name: string) => {
    component.name = claim(toComponentKey(name));
    entries.set(classes.get(component), component);
  };
  const families = new Set<unknown>();
  for (const component of ranked) {
    if (!families.has(component.family)) enter(component, component.stem);
    families.add(component.family);
  }
  for (const component of ranked) {
    const { direction, medium } = component.use;
    const twin = entries.get(classes.get(component));
    if (twin) component.name = twin.name;
    else enter(component, component.stem + SUFFIXES[direction][medium]);
  }
  return [...entries.values()];
}
