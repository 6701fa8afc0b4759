import {
  childrenOf,
  defOf,
  isNested,
  itemsOf,
  type Medium,
  type Schema,
  variantsOf,
  wireChildrenOf,
} from "./schema.js";

// The checks at start-up. All endpoints of an API share one memory, so each schema is inspected once.
// The walk keeps its own stack, because the chain from one schema to the next may be thousands long.

/** What was found, and the fields that lead to it from the root. */
export interface Finding<T> {
  readonly found: T;
  readonly path: string;
}

export interface Step {
  readonly schema: Schema;
  /** Undefined in a search that doesn't care how values travel, and so visits both sides of a pipe. */
  readonly medium: Medium | undefined;
  /** How many of its children have been entered. */
  entered: number;
}

/** `trail` leads from the root to the schema's parent. */
type Inspect<T> = (schema: Schema, medium: Medium | undefined, trail: readonly Step[]) => T | undefined;

/** Makes a search for the first schema about which `inspect` has something to say. */
export function searcher<T>(inspect: Inspect<T>): (root: Schema, medium?: Medium) => Finding<T> | undefined {
  // Null is for a schema in which nothing was found.
  const memories: Record<string, WeakMap<Schema, Finding<T> | null>> = {};
  const memoryOf = ({ medium }: Step) => (memories[medium ?? ""] ??= new WeakMap());

  return (root, rootMedium) => {
    const trail: Step[] = [];
    const visited: Step[] = [];
    let finding: Finding<T> | null | undefined;
    let step: Step | undefined = { schema: root, medium: rootMedium, entered: 0 };
    for (; step; step = nextStep(trail)) {
      finding = memoryOf(step).get(step.schema);
      if (finding === null) continue;
      const found = finding ? undefined : inspect(step.schema, step.medium, trail);
      if (found !== undefined) finding = { found, path: "" };
      if (finding) break;
      memoryOf(step).set(step.schema, null);
      visited.push(step);
      trail.push(step);
    }
    if (!finding) return undefined;
    // Any of these may lead, through a cycle, to what was found. Those on the trail surely do.
    for (const each of visited) memoryOf(each).delete(each.schema);
    for (const parent of trail.reverse()) {
      finding = { found: finding.found, path: fieldAt(parent) + finding.path };
      memoryOf(parent).set(parent.schema, finding);
    }
    return finding;
  };
}

function nextStep(trail: Step[]): Step | undefined {
  for (let parent = trail.at(-1); parent; parent = trail.at(-1)) {
    const children = (parent.medium ? wireChildrenOf : childrenOf)(parent.schema);
    if (parent.entered < children.length) {
      const schema = children[parent.entered++] as Schema;
      const { type } = defOf(parent.schema);
      const isField = parent.medium === "form" && (type === "object" || type === "record");
      const json = isField && isNested(schema) && !mayBeFile(schema);
      return { schema, medium: json ? "json" : parent.medium, entered: 0 };
    }
    trail.pop();
  }
  return undefined;
}

const mayBeFile = (field: Schema) =>
  itemsOf(field).some((item) => variantsOf(item).some(({ def }) => def.type === "file"));

function fieldAt({ schema, entered }: Step): string {
  const def = defOf(schema);
  const key = def.type === "object" ? Object.keys(def.shape)[entered - 1] : undefined;
  return key ? `/${key}` : "";
}

/** The start of a message about a finding. Of a long path, the end says the most. */
export const placeOf = ({ path }: Finding<unknown>): string =>
  path && `at ${path.length > 120 ? `…${path.slice(-120).replace(/^[^/]*/, "")}` : path} `;
