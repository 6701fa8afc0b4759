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
import { examplesOf } from "./openapi-3.js";
import type { Draft, Parameter } from "./operation.js";

const AS_TEXT = "a parameter that can't be spelled as declared is plain text";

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

  /** A query parameter, a header or a cookie. */
  part(parameter: Parameter, key: string, view: View, { hint, notes }: Draft): Entry | undefined {
    const id = [parameter.node.id, parameter.name, key, view].join();
    if (!this.#shared.has(id)) this.#shared.set(id, this.#write(parameter, key, view, hint));
    const entry = this.#shared.get(id);
    if (!entry) notes.push(leftOut(parameter.node, "a parameter that has no valid name or place"));
    return entry;
  }

  #write(parameter: Parameter, key: string, view: View, hint: string): Entry | undefined {
    const { node, name, required, in: place } = parameter;
    if (!["query", "header", "cookie"].includes(place) || name === "") return undefined;
    const partOf = (schema: Code, spelling?: Code) =>
      library(place, ...(name === key ? [] : [name]), schema, spelling);
    const asText = partOf(required ? zod("string") : method(zod("string"), "optional"));
    const shape = this.#shapeOf(parameter, hint);
    const spelling = shape && spellingOf(parameter, shape);
    let code = spelling && partOf(this.#schemaOf(parameter, shape, view), options(spelling));
    if (code && !(shape && isPlain(shape) && /^[\w-]+$/.test(name)) && !isSoundInput(code)) code = undefined;
    if (!code && shape && place === "query" && hasObject(shape)) {
      const nested = partOf(this.#schemaOf(parameter, shape, view), options({ style: "deepObject" }));
      const note = assumed(node, "a nested or open object in the query is written in brackets");
      if (isSoundInput(nested)) code = noted(nested, note);
    }
    if (!code && !isSoundInput(asText)) return undefined;
    code ??= shape || node.get("content") ? noted(asText, loosened(node, AS_TEXT)) : asText;
    const suffix = place === "query" ? "Parameter" : joinWords(place);
    const binding: Binding = { name: lowerName(key) + suffix, section: "part", declared: "if shared", code };
    return { key, code: reference(binding), doc: docFor(parameter, shape) };
  }

  /** A list that is left out is read as an empty one, so a required list needs an item. */
  #shapeOf({ schema, required, name }: Parameter, hint: string): Shape | undefined {
    const shapeOf = (...nodes: Node[]) => this.#schemas.shapeOf(nodes, hint + joinWords(name));
    if (!schema) return undefined;
    const type = typeOf(shapeOf(schema));
    const needsItem = required && type.kind === "array" && !type.min;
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
const isPlain = (shape: Shape): boolean => ["string", "number", "boolean"].includes(typeOf(shape).kind);

const hasObject = (shape: Shape | undefined) =>
  shape !== undefined && leavesOf(shape).some(({ kind }) => kind === "object");

/** The options that give the document's `style` and `explode`, if the library has them. */
function spellingOf(
  { in: place, style, explode }: Parameter,
  shape: Shape,
): { style?: string; explode?: boolean } | undefined {
  const isScalar = leavesOf(shape).every(({ kind }) => kind !== "object" && kind !== "array");
  if (isScalar) return {};
  if (place === "header") return (style ?? "simple") !== "simple" ? undefined : explode ? { explode } : {};
  if (place === "cookie") return explode === false ? {} : undefined;
  if (style === "deepObject") return { style };
  if (style === "spaceDelimited" || style === "pipeDelimited") return explode ? {} : { style };
  return (style ?? "form") !== "form" ? undefined : explode === false ? { explode } : {};
}
