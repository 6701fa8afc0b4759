import { type Entry, library, zod } from "../code/code.js";
import { docOf } from "../code/text.js";
import { areSoundInputs } from "../code/trials.js";
import { lowerName } from "../identifiers.js";
import { assumed, leftOut } from "../note.js";
import { typeOf } from "../schema/shape.js";
import { type BodyUse, bodyCode, formatsOf } from "./bodies.js";
import { placeOf } from "./credentials.js";
import type { Draft, Parameter, RequestBody } from "./operation.js";
import { keyOf, type Parameters } from "./parameters.js";
import type { Path } from "./path.js";

export interface InputUse extends Draft {
  readonly schemas: BodyUse["schemas"];
  readonly parameters: Parameters;
  /** Gives out the keys of the inputs. */
  readonly claim: (key: string) => string;
}

/** The media types say what these would. OpenAPI says to ignore them. */
const IGNORED = ["header accept", "header content-type"];

/** The query, headers and cookies. `taken` are the places that credentials travel in. */
export function parameterEntries(
  all: readonly Parameter[],
  path: Path,
  taken: readonly string[],
  use: InputUse,
): Entry[] {
  const constants = [...new Map(path.constants)].filter(([name]) => name !== "");
  const skipped = new Set([...IGNORED, ...taken, ...constants.map(([name]) => placeOf("query", name))]);
  const kept = all.filter((each) => each.in !== "path" && !skipped.has(placeOf(each.in, each.name)));
  const fixed = constants.map(([name, value]) => {
    const key = use.claim(lowerName(name));
    return { key, code: library("query", ...(key === name ? [] : [name]), zod("literal", value)) };
  });
  const keyed = kept.map((parameter) => ({
    parameter,
    key: use.claim(keyOf(parameter)),
    spreads: use.parameters.spreads(parameter, use),
  }));
  const entriesOf = (crowded: boolean) => [
    ...fixed,
    ...keyed.flatMap(
      ({ parameter, key, spreads }) =>
        use.parameters.part(parameter, key, "request", use, crowded && spreads) ?? [],
    ),
  ];
  const entries = entriesOf(false);
  if (!keyed.some(({ spreads }) => spreads)) return entries;
  const inQuery = taken.filter((place) => place.startsWith("query "));
  const credentials = inQuery.map((key) => ({
    key,
    code: library("query", key.slice("query ".length), zod("string")),
  }));
  return areSoundInputs([...entries, ...credentials]) ? entries : entriesOf(true);
}

export function bodyEntry(body: RequestBody, method: string, use: InputUse): Entry | undefined {
  const { node, required, media } = body;
  const hint = `${use.hint}Body`;
  const isEmpty = media.every(({ schema }) => {
    const type = schema && typeOf(use.schemas.shapeOf([schema], hint));
    return type?.kind === "object" && type.fields.size === 0 && type.others === "refused";
  });
  if (method === "get" || method === "head") {
    if (!isEmpty)
      use.notes.push(leftOut(node, `the body of a ${method.toUpperCase()} request, which can't have one`));
    return undefined;
  }
  const description = node.text("description");
  const formats = formatsOf(media, { ...use, hint, view: "request", required, description });
  const code = bodyCode(formats);
  if (!required && formats.some(({ schema }) => !schema))
    use.notes.push(assumed(node, "an optional body of raw text or bytes is always given, and may be empty"));
  return code && { key: use.claim("body"), code, doc: docOf(description, false) };
}
