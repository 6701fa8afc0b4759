import { type Flow, keysOfBoth, type LocalChange, senderFirst } from "./change.js";
import { isAcceptedFile } from "./media-types.js";
import type { Node } from "./node.js";
import type { SchemaDiff } from "./schema/index.js";

/** How a parameter or a form's field is written, with OpenAPI's defaults filled in. */
export function describeStyle(node: Node | undefined, usual: string, hasMembers = true): string {
  const style = node?.text("style") ?? usual;
  if (!hasMembers) return style === "matrix" || style === "label" ? style : usual;
  const explode = node?.has("explode") ? node.flag("explode") : style === "form";
  return explode && style !== "deepObject" ? `${style} (exploded)` : style;
}

/** What a part is when nothing is said: OpenAPI picks one of these by the field's type. */
const usualPartTypes = new Set(["application/octet-stream", "application/json", "text/plain"]);

/** How the fields of a form are written. */
export function compareEncodings(
  schemas: SchemaDiff,
  subject: string,
  flow: Flow,
  before: Node,
  after: Node,
): LocalChange[] {
  const [was, is] = [new Map(before.entries("encoding")), new Map(after.entries("encoding"))];
  const declares = (media: Node, name: string) => fieldsOf(media)?.has(name) ?? true;
  // A scalar is written alike in every style.
  const hasMembers = (name: string) =>
    [before, after].every((media) =>
      schemas
        .setsOf(fieldsOf(media)?.optional(name) ?? [])
        .some(({ type }) => type === "object" || type === "array"),
    );
  const kept = keysOfBoth(was, is).filter((name) => declares(before, name) && declares(after, name));
  return kept.flatMap((name) => [
    ...compareStyles(
      `${name} in ${subject}`,
      describeStyle(was.get(name), "form", hasMembers(name)),
      describeStyle(is.get(name), "form", hasMembers(name)),
    ),
    ...comparePartTypes(`${name} in ${subject}`, flow, partTypes(before, name), partTypes(after, name)),
  ]);
}

export function compareStyles(subject: string, before: string, after: string): LocalChange[] {
  if (before === after) return [];
  return [{ breaking: true, message: `${subject} changed its style from ${before} to ${after}` }];
}

function fieldsOf(media: Node): Node | undefined {
  return media.child("schema")?.resolve().child("properties");
}

function partTypes(media: Node, name: string): string[] | undefined {
  const listed =
    media.child("encoding")?.child(name)?.text("contentType") ??
    fieldsOf(media)?.child(name)?.text("contentMediaType");
  return listed
    ?.toLowerCase()
    .split(/\s*,\s*/)
    .sort();
}

function comparePartTypes(subject: string, flow: Flow, before?: string[], after?: string[]): LocalChange[] {
  if ((!before || !after) && (before ?? after ?? []).every((type) => usualPartTypes.has(type))) return [];
  const [was, is] = [before ?? ["*/*"], after ?? ["*/*"]];
  if (was.join() === is.join()) return [];
  const [sent, accepted] = senderFirst(flow, was, is);
  const message = `${subject} changed its media type from ${was.join(", ")} to ${is.join(", ")}`;
  return [{ breaking: !sent.every((type) => isAcceptedFile(type, accepted)), message }];
}
