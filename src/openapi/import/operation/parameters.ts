import {
  type Binding,
  type Code,
  type Entry,
  library,
  method,
  noted,
  options,
  reference,
  zod,
} from "../code/code.js";
import { docOf } from "../code/text.js";
import { isSoundCapture, isSoundInput } from "../code/trials.js";
import { isIdentifier, joinWords, lowerName } from "../identifiers.js";
import { assumed, leftOut, loosened } from "../note.js";
import type { Schemas } from "../schema/schemas.js";
import { leavesOf, type Shape, typeOf } from "../schema/shape.js";
import type { View } from "../schema/variant.js";
import { withWords } from "../schema/words.js";
import { fieldCode } from "../schema/zod-containers.js";
import type { Node } from "../source/node.js";
import { emptiesIn } from "./empties.js";
import { examplesOf } from "./openapi-3.js";
import type { Draft, Parameter } from "./operation.js";

const AS_TEXT = "a parameter that can't be spelled as declared is plain text";
const IN_BRACKETS =
  "an object in the query whose fields can't be parameters of their own is written in brackets";

const FRAMING = /^(transfer-encoding|connection|keep-alive|host)$/i;

type Spelling = { readonly style?: string; readonly explode?: boolean };

/** A name that is an identifier stays, so that the document's prose still fits. */
export const keyOf = ({ name }: Parameter): string => (isIdentifier(name) ? name : lowerName(name));

const docFor = ({ node }: Parameter, shape?: Shape) =>
  docOf(node.text("description") ?? shape?.about.description, node.flag("deprecated"));

/** Writes parameters. One that several operations refer to becomes a constant. */
export class Parameters {
  readonly #schemas: Schemas;
  readonly #shared = new Map<string, Entry | undefined>();

  constructor(schemas: Schemas) {
    this.#schemas = schemas;
  }

  /** The schema of a path parameter, unless it is just a string. */
  capture(parameter: Parameter, key: string, { hint, notes }: Draft): Entry | undefined {
    const shape = this.#shapeOf({ ...parameter, required: true }, hint);
    const code = shape && this.#schemaOf({ ...parameter, required: true }, shape, "request");
    const isSimple = (parameter.style ?? "simple") === "simple" && !(parameter.explode && hasObject(shape));
    if (code && isSimple && (isPlain(shape) || isSoundCapture(code)))
      return { key, code, doc: docFor(parameter, shape) };
    if (shape || parameter.node.get("content")) notes.push(loosened(parameter.node, AS_TEXT));
    return undefined;
  }

  /** A query parameter, a header or a cookie. `crowded` is for a query whose names clash when objects are spread. */
  part(parameter: Parameter, key: string, view: View, draft: Draft, crowded = false): Entry | undefined {
    if (parameter.in === "header" && FRAMING.test(parameter.name)) {
      draft.notes.push(leftOut(parameter.node, "a header that the HTTP connection itself manages"));
      return undefined;
    }
    const id = [parameter.node.id, parameter.name, key, view, crowded].join();
    if (!this.#shared.has(id)) this.#shared.set(id, this.#entryOf(parameter, key, view, draft.hint, crowded));
    const entry = this.#shared.get(id);
    if (!entry) draft.notes.push(leftOut(parameter.node, "a parameter that has no valid name or place"));
    return entry;
  }

  /** Whether the fields of an object become parameters of their own. */
  spreads(parameter: Parameter, { hint }: Draft): boolean {
    const { in: place, style = "form", explode = true } = parameter;
    return place === "query" && style === "form" && explode && hasObject(this.#shapeOf(parameter, hint));
  }

  #entryOf(parameter: Parameter, key: string, view: View, hint: string, crowded: boolean): Entry | undefined {
    const { node, name, required, in: place } = parameter;
    if (!["query", "header", "cookie"].includes(place) || name === "") return undefined;
    const partOf = (schema: Code, spelling: Spelling = {}) =>
      library(place, ...(name === key ? [] : [name]), schema, options(spelling));
    const shape = this.#shapeOf(parameter, hint);
    const asDeclared = () => {
      if (!shape) return undefined;
      const [schema, spelling] = [this.#schemaOf(parameter, shape, view), spellingOf(parameter, shape)];
      const code = spelling && !crowded && partOf(schema, spelling);
      if (code && ((isPlain(shape) && /^[\w-]+$/.test(name)) || isSoundInput(code)))
        return noted(code, ...emptiesIn(shape, spelling.style === "deepObject"));
      const nested = place === "query" && hasObject(shape) && partOf(schema, { style: "deepObject" });
      if (!nested || !isSoundInput(nested)) return undefined;
      return noted(nested, assumed(node, IN_BRACKETS), ...emptiesIn(shape, true));
    };
    const asText = () => {
      const code = partOf(required ? zod("string") : method(zod("string"), "optional"));
      if (!isSoundInput(code)) return undefined;
      return shape || node.get("content") ? noted(code, loosened(node, AS_TEXT)) : code;
    };
    const code = asDeclared() ?? asText();
    if (!code) return undefined;
    const suffix = place === "query" ? "Parameter" : joinWords(place);
    const binding: Binding = { name: lowerName(key) + suffix, section: "part", declared: "if shared", code };
    return { key, code: reference(binding), doc: docFor(parameter, shape) };
  }

  /** A list that is left out is read as an empty one, so a required list needs an item. */
  #shapeOf({ schema, required, name, in: place }: Parameter, hint: string): Shape | undefined {
    const shapeOf = (...nodes: Node[]) => this.#schemas.shapeOf(nodes, `${hint} ${name}`);
    if (!schema) return undefined;
    const type = typeOf(shapeOf(schema));
    const needsItem = required && place !== "path" && type.kind === "array" && !type.min;
    return needsItem ? shapeOf(schema.with({ minItems: 1 }), schema) : shapeOf(schema);
  }

  #schemaOf({ node, required }: Parameter, shape: Shape, view: View): Code {
    const description = node.text("description");
    return withWords(fieldCode({ shape, required }, view, this.#schemas), {
      description: description === shape.about.description ? undefined : description,
      deprecated: node.flag("deprecated"),
      examples: examplesOf(node).map(([, value]) => value),
    });
  }
}

/** One kind of scalar, which every place can carry. To skip its trial saves much of an import's time. */
const isPlain = (shape: Shape): boolean =>
  ["string", "number", "boolean", "values"].includes(typeOf(shape).kind);

const hasObject = (shape: Shape | undefined) =>
  shape !== undefined && leavesOf(shape).some(({ kind }) => kind === "object");

/** The options that give the document's `style` and `explode`, if the library has them. */
function spellingOf({ in: place, style, explode }: Parameter, shape: Shape): Spelling | undefined {
  const isScalar = leavesOf(shape).every(({ kind }) => kind !== "object" && kind !== "array");
  if (isScalar) return {};
  if (place === "header") return (style ?? "simple") !== "simple" ? undefined : explode ? { explode } : {};
  if (place === "cookie") return explode === false ? {} : undefined;
  if (style === "deepObject") return { style };
  if (style === "spaceDelimited" || style === "pipeDelimited") return explode ? {} : { style };
  return (style ?? "form") !== "form" ? undefined : explode === false ? { explode } : {};
}
