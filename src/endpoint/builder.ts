import * as misuse from "#misuse";
import type { Schema } from "../codec/schema.js";
import type { AttributeKey } from "./attribute.js";
import type { Definition, Method, Output } from "./definition.js";
import type { AnyEndpoint, Endpoint } from "./endpoint.js";
import { givenLimitsOf, type Limits } from "./limits.js";
import { type Objective, promisesOf } from "./objective.js";
import { withError } from "./outputs/merge.js";
import { givenNotesOf, type OutputNotes } from "./outputs/notes.js";
import { capture } from "./parts/capture.js";
import { isPart } from "./parts/part.js";
import { joinPaths, segmentsOf } from "./path.js";
import { outputSlotsOf, slotsOf } from "./placement.js";

type Schemas = Readonly<Record<string, Schema>>;

const NO_CONTENT: readonly Output[] = [{ status: 204, slots: [], record: false }];

/** An endpoint at run time. `Endpoint` gives it its types. */
class Builder {
  readonly definition: Definition;
  readonly "~parent": Builder | undefined;

  constructor(definition: Definition, parent?: Builder) {
    this.definition = freeze(definition);
    // Not enumerable, so that printing an endpoint doesn't print each step to it.
    Object.defineProperty(this, "~parent", { value: parent, enumerable: false });
    Object.freeze(this);
  }

  "~with"(changes: Partial<Definition>): Builder {
    return new Builder({ ...this.definition, ...changes }, this);
  }

  get(path: string, captures?: Schemas) {
    return this.#route("GET", path, captures);
  }
  post(path: string, captures?: Schemas) {
    return this.#route("POST", path, captures);
  }
  put(path: string, captures?: Schemas) {
    return this.#route("PUT", path, captures);
  }
  patch(path: string, captures?: Schemas) {
    return this.#route("PATCH", path, captures);
  }
  delete(path: string, captures?: Schemas) {
    return this.#route("DELETE", path, captures);
  }
  head(path: string, captures?: Schemas) {
    return this.#route("HEAD", path, captures);
  }
  options(path: string, captures?: Schemas) {
    return this.#route("OPTIONS", path, captures);
  }
  prefix(path: string, captures?: Schemas) {
    return this.#route(undefined, path, captures);
  }

  in(parts: object) {
    misuse.checkInputs(this, "in", parts);
    return this.#add("inputs", slotsOf(parts));
  }
  securityIn(parts: object) {
    misuse.checkInputs(this, "securityIn", parts);
    return this.#add("security", slotsOf(parts));
  }

  out(...given: [number, object?, OutputNotes?] | [object, OutputNotes?]) {
    const [first] = given;
    const usual = isPart(first) && "in" in first && first.in === "socket" ? 101 : 200;
    const hasStatus = typeof first === "number" || typeof first === "string";
    // The check tells whether there is a status, which TypeScript can't follow.
    const [status, parts, notes] = (hasStatus ? given : [usual, ...given]) as [number, object?, OutputNotes?];
    const earlier = this.definition.successes === NO_CONTENT ? [] : this.definition.successes;
    return this["~with"]({ successes: [...earlier, this.#output("out", status, parts, notes)] });
  }

  errorOut(status: Output["status"], parts?: object, notes?: OutputNotes) {
    const error = this.#output("errorOut", status, parts, notes);
    return this["~with"]({ errors: withError(this.definition.errors, error) });
  }

  name(name: string) {
    return this["~with"]({ name });
  }
  summary(summary: string) {
    return this["~with"]({ summary });
  }
  description(description: string) {
    return this["~with"]({ description });
  }
  tag(...tags: string[]) {
    return this.#add("tags", tags);
  }
  deprecated() {
    return this["~with"]({ deprecated: true });
  }
  hidden() {
    return this["~with"]({ hidden: true });
  }
  scopes(...scopes: string[]) {
    return this.#add("scopes", scopes);
  }
  limits(limits: Partial<Limits>) {
    misuse.checkLimits(limits);
    return this["~with"]({ limits: { ...this.definition.limits, ...givenLimitsOf(limits) } });
  }
  objective(objective: Objective) {
    misuse.checkObjective(this, objective);
    return this["~with"]({ objective: { ...this.definition.objective, ...promisesOf(objective) } });
  }
  extension(name: string, value: unknown) {
    return this["~with"]({ extensions: { ...this.definition.extensions, [name]: value } });
  }

  attribute(key: AttributeKey<unknown>, ...value: unknown[]) {
    if (value.length > 0) return this.#add("attributes", [[key, value[0]]]);
    return this.definition.attributes.findLast(([found]) => found === key)?.[1];
  }

  show(): string {
    const { name, method = "base", pathTemplate } = this.definition;
    return name ? `${name} (${method} ${pathTemplate})` : `${method} ${pathTemplate}`;
  }

  #add(list: "inputs" | "security" | "tags" | "scopes" | "attributes", items: unknown[]): Builder {
    return this["~with"]({ [list]: [...new Set([...this.definition[list], ...items])] });
  }

  #route(method: Method | undefined, path: string, schemas: Schemas = {}): Builder {
    misuse.checkRoute(this, path, schemas);
    const own = segmentsOf(path).filter((segment) => segment.kind !== "literal");
    const captures = own.map((segment) => {
      const { name } = segment;
      return {
        key: name,
        name,
        part: capture(segment, Object.hasOwn(schemas, name) ? schemas[name] : undefined),
      };
    });
    const pathTemplate = joinPaths(this.definition.pathTemplate, path);
    return this["~with"]({
      method,
      pathTemplate,
      trailingSlash: path === "/" ? this.definition.trailingSlash : path.endsWith("/"),
      segments: segmentsOf(pathTemplate),
      inputs: [...this.definition.inputs, ...captures],
    });
  }

  #output(
    method: "out" | "errorOut",
    status: Output["status"],
    parts: object | undefined,
    notes: OutputNotes = {},
  ): Output {
    misuse.checkOutput(this, method, status, parts, notes);
    return { status, ...outputSlotsOf(parts), ...givenNotesOf(notes) };
  }
}

/** Freezes the definition's own lists and records. Parts are frozen already, and the rest is the user's. */
function freeze(definition: Definition): Definition {
  for (const value of Object.values(definition)) {
    if (Object.isFrozen(value)) continue;
    for (const item of Array.isArray(value) ? value : []) {
      for (const slot of Object.freeze(item.slots) ?? []) Object.freeze(slot);
      Object.freeze(item);
    }
    Object.freeze(value);
  }
  return Object.freeze(definition);
}

// The builder's methods are typed by `Endpoint`, whose type parameters have no run-time form.
const asBuilder = (described: AnyEndpoint) => described as unknown as Builder;

/**
 * The empty endpoint, from which all others are built.
 *
 * @example
 * ```ts
 * import { endpoint, json, query } from "tapir-ts";
 * import * as z from "zod";
 *
 * export const getBook = endpoint
 *   .get("/books/{id}", { id: z.int() })
 *   .in({ language: query(z.string().default("en")) })
 *   .out(json(z.object({ title: z.string() })))
 *   .errorOut(404, undefined, { description: "No such book" });
 * ```
 */
export const endpoint = new Builder({
  method: undefined,
  pathTemplate: "/",
  trailingSlash: false,
  segments: [],
  name: undefined,
  summary: undefined,
  description: undefined,
  tags: [],
  deprecated: false,
  hidden: false,
  inputs: [],
  security: [],
  scopes: [],
  successes: NO_CONTENT,
  errors: [],
  limits: {},
  objective: {},
  attributes: [],
  extensions: {},
}) as unknown as Endpoint;

/** By shape, so that it holds across two copies of the package. */
export const isEndpoint = (value: unknown): value is AnyEndpoint =>
  typeof value === "object" && value !== null && "~with" in value;

/** An endpoint that derives from another, with some of its definition replaced. */
export function derive(parent: AnyEndpoint, changes: Partial<Definition>): AnyEndpoint {
  return asBuilder(parent)["~with"](changes) as unknown as AnyEndpoint;
}

/** Whether an endpoint is `base`, or was built from it. */
export function derivesFrom(described: AnyEndpoint, base: AnyEndpoint): boolean {
  let step: Builder | undefined = asBuilder(described);
  while (step && step !== asBuilder(base)) step = step["~parent"];
  return step !== undefined;
}
