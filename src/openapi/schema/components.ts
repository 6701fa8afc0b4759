import type { Schema } from "../../codec/schema.js";
import { nameClaimer, toComponentKey } from "../names.js";
import type { JsonSchema, Reference, Use } from "./json-schema.js";

const LONGEST_HINT = 100;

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
    // A hint grows with each step of a chain of components.
    this.stem = id ?? hint.slice(0, LONGEST_HINT);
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
  const [families, texts] = [numbering(), numbering()];
  const classes = new Map<Component, number>();
  const targets = new Map<Component, Component[]>();
  const referrers = new Map(components.map((component): [Component, Component[]] => [component, []]));
  const groups: Component[][] = [];
  for (const component of components) {
    const outline = outlineOf(component);
    const number = texts(`${families(component.family)} ${outline.text}`);
    classes.set(component, number);
    (groups[number] ??= []).push(component);
    targets.set(component, outline.targets);
    for (const target of outline.targets) referrers.get(target)?.push(component);
  }
  const signatureOf = (component: Component) =>
    targets
      .get(component)
      ?.map((each) => classes.get(each))
      .join();
  // A set's iterator also visits what is added meanwhile.
  const doubtful = new Set(groups.keys());
  for (const number of doubtful) {
    doubtful.delete(number);
    const [group = [], parts] = [groups[number], numbering()];
    const split: Component[][] = [];
    for (const component of group) (split[parts(signatureOf(component))] ??= []).push(component);
    groups[number] = split.shift() ?? [];
    for (const part of split) {
      for (const component of part) classes.set(component, groups.length);
      groups.push(part);
    }
    for (const referrer of split.flat().flatMap((moved) => referrers.get(moved) ?? []))
      doubtful.add(classes.get(referrer) ?? number);
  }
  return classes;
}

/** What a component says with its references left blank, and where those lead. */
function outlineOf({ body }: Component): { text: string; targets: Component[] } {
  const targets: Component[] = [];
  const text = JSON.stringify(body, function (this: Record<string, unknown>, key, value: unknown) {
    if (this[key] instanceof Component) targets.push(this[key]);
    return typeof value === "bigint" ? String(value) : value;
  });
  return { text, targets };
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
