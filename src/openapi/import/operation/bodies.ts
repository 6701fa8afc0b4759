import { charsetOf, essenceOf, isJson } from "../../../endpoint/bodies/media-type.js";
import { type Code, library, method, options, zod } from "../code/code.js";
import { isSoundInput } from "../code/trials.js";
import { assumed, leftOut, loosened } from "../note.js";
import type { Schemas } from "../schema/schemas.js";
import { leavesOf, type Shape } from "../schema/shape.js";
import type { View } from "../schema/variant.js";
import { withWords } from "../schema/words.js";
import { emptiesIn } from "./empties.js";
import type { Draft, Media } from "./operation.js";
import { doneOf, itemOf } from "./streams.js";

/** Where a body is used. */
export interface BodyUse extends Draft {
  readonly schemas: Schemas;
  readonly view: "request" | "response";
  readonly required: boolean;
  readonly description?: string | undefined;
  /** What the operation says about itself and its request. */
  readonly told?: readonly (string | Shape)[];
}

/** A body in one media type. */
export interface Format {
  readonly media: Media;
  readonly code: Code;
  /** Of the value or of each item. Raw bytes have none. */
  readonly schema?: Code;
  readonly shape?: Shape | undefined;
}

const NDJSON = /^application\/(x-)?(ndjson|jsonl|jsonlines)$/;

/** The formats of a body. One that the library can't read is raw, and is kept only if there is no other. */
export function formatsOf(all: readonly Media[], use: BodyUse): Format[] {
  const [exact, raw, seen]: [Format[], Media[], Set<string>] = [[], [], new Set()];
  // A range comes last, so that it can't take the place of a type.
  for (const media of all.toSorted((a, b) => Number(isRange(a)) - Number(isRange(b)))) {
    const format = isValid(media) && !seen.has(essenceOf(media.mediaType)) && formatOf(media, use, seen);
    if (format) exact.push(format);
    else if (!seen.has(essenceOf(media.mediaType))) raw.push(media);
    seen.add(essenceOf(media.mediaType));
  }
  for (const { node, mediaType } of raw) {
    const note =
      exact.length > 0
        ? leftOut(node, `a body in ${mediaType}`)
        : loosened(node, `a body in ${mediaType} is not parsed`);
    use.notes.push(note);
  }
  if (exact.length > 0 || raw.length === 0) return exact;
  const valid = raw
    .filter(isValid)
    .map((media) => rawFormat(media, /xml|yaml|^text\//.test(media.mediaType)));
  return valid.length > 0 ? valid : [{ media: raw[0] as Media, code: library("bytes") }];
}

export const bodyCode = (formats: readonly Format[]): Code | undefined =>
  formats.length > 1 ? library("oneOfBody", ...formats.map(({ code }) => code)) : formats[0]?.code;

const isRange = ({ mediaType }: Media) => essenceOf(mediaType).includes("*");
const isValid = ({ mediaType }: Media) => /^[\w*.+-]+\/[\w*.+-]+ *(;[ -~]*)?$/.test(mediaType);

/** Text is always sent in UTF-8, so a charset needs no saying. */
const typeOption = ({ mediaType }: Media, usual: string) => {
  const given = charsetOf(mediaType) ? essenceOf(mediaType) : mediaType;
  return options({ mediaType: given === usual ? undefined : given });
};

function rawFormat(media: Media, isText: boolean): Format {
  const { mediaType } = media;
  if (isText && !isRange(media)) return { media, code: library("text", typeOption(media, "text/plain")) };
  return {
    media,
    code: library(
      "bytes",
      options({ mediaType: mediaType === "application/octet-stream" ? undefined : mediaType }),
    ),
  };
}

function formatOf(media: Media, use: BodyUse, seen: Set<string>): Format | undefined {
  const type = essenceOf(media.mediaType);
  if (type === "text/event-stream" || NDJSON.test(type))
    return streamFormat(media, type === "text/event-stream", use);
  const shape = media.schema && use.schemas.shapeOf([media.schema], use.hint);
  const leaves = shape ? leavesOf(shape) : [];
  const isStructured = leaves.some(({ kind }) => kind === "object" || kind === "array");
  const format = (name: string, view: View, more?: Code): Format => {
    const schema = shape ? use.schemas.codeOf(shape, view) : zod("unknown");
    return {
      media,
      schema,
      shape,
      code: library(name, completed(schema, media, use, name === "json"), more),
    };
  };
  const ifSound = (tried: Format) => (isSoundInput(tried.code) ? tried : undefined);
  if (leaves.length > 0 && leaves.every((leaf) => leaf.kind === "string" && leaf.binary))
    return rawFormat(media, false);
  if (isRange(media)) {
    if (!isStructured) return rawFormat(media, false);
    if (seen.has("application/json")) return undefined;
    seen.add("application/json");
    use.notes.push(assumed(media.node, `a body in ${type} that has a schema is JSON`));
    return format("json", use.view);
  }
  if (isJson(type) || /[/+]json$/.test(type)) {
    const json = format("json", use.view, typeOption(media, "application/json"));
    if (use.schemas.int64 === "number" || isSoundInput(json.code)) return json;
    use.notes.push(
      loosened(media.node, "a body in which a union has both a bigint and a number is any JSON"),
    );
    return formatOf({ ...media, schema: undefined }, use, seen);
  }
  if (type === "application/x-www-form-urlencoded" || type === "multipart/form-data") {
    const style = formStyle(media, use);
    const tried =
      type === "multipart/form-data"
        ? format("multipart", "multipart", style)
        : format("form", use.view, style);
    // Brackets can spell any object, and to try a large form is slow.
    const form = style && leaves.length === 1 && leaves[0]?.kind === "object" ? tried : ifSound(tried);
    if (form && shape) use.notes.push(...emptiesIn(shape, style !== undefined));
    return form;
  }
  if (isStructured) return undefined;
  const isTextual = /^text\/|xml|yaml/.test(type);
  if (leaves.every(({ kind }) => kind === "unknown")) return rawFormat(media, isTextual);
  if (/^(image|audio|video|font)\/|octet-stream|pdf|zip/.test(type) && !isTextual)
    return rawFormat(media, false);
  return ifSound(format("text", use.view, typeOption(media, "text/plain")));
}

function streamFormat(media: Media, events: boolean, use: BodyUse): Format {
  const item = events && use.view === "request" ? undefined : itemOf(media, events, use.schemas, use.hint);
  if (!item) return { media, code: library("stream", options({ mediaType: media.mediaType })) };
  const schema = use.schemas.codeOf(item, use.view);
  const code = events
    ? library("sse", schema, options({ done: doneOf(media, use.told ?? [], use) }))
    : library("ndjson", schema, typeOption(media, "application/x-ndjson"));
  return { media, schema, code };
}

/** The library has one style for a whole form. */
function formStyle({ node }: Media, { notes }: Draft): Code | undefined {
  const encodings = node.entries("encoding").map(([, encoding]) => encoding);
  const isDeep = (encoding: Media["node"]) => encoding.raw("style") === "deepObject";
  const isJoined = (encoding: Media["node"]) =>
    encoding.raw("explode") === false || /Delimited/.test(encoding.text("style") ?? "");
  for (const encoding of encodings.filter((each) => !isDeep(each) && isJoined(each)))
    notes.push(leftOut(encoding, "the delimiter of a list in a form; the field is repeated instead"));
  const isUsual = /^(application\/(json|octet-stream)|text\/plain|\*\/\*)$/;
  for (const encoding of encodings.filter((each) => !isUsual.test(each.text("contentType") ?? "*/*")))
    notes.push(leftOut(encoding, "the media type of a form's field"));
  return options({ style: encodings.some(isDeep) ? "deepObject" : undefined });
}

/** A request's schema also carries the body's description and examples, and says whether it may be left out. */
function completed(
  schema: Code,
  media: Media,
  { view, required, description }: BodyUse,
  isData: boolean,
): Code {
  if (view === "response") return schema;
  const examples = isData ? media.examples.map(([, value]) => value) : [];
  return withWords(required ? schema : method(schema, "optional"), { description, examples }, schema);
}
