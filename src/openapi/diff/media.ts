import { compareUnread, type Flow, type LocalChange } from "./change.js";
import { compareLastEvents, itemsOf } from "./items.js";
import type { Node } from "./node.js";
import type { Spelling } from "./schema/comparison.js";
import type { SchemaDiff } from "./schema/index.js";
import type { ValueSet } from "./schema/value-set.js";
import { compareEncodings } from "./styles.js";

/** Compares two versions of a body in one media type. */
export function compareMedia(
  schemas: SchemaDiff,
  subject: string,
  flow: Flow,
  type: string,
  before: Node,
  after: Node,
): LocalChange[] {
  const [oldItems, newItems] = [itemsOf(before, type), itemsOf(after, type)];
  const isStream = oldItems.length > 0 || newItems.length > 0;
  // 3.0 writes raw bytes as a binary string, where 3.1 may give no schema at all. Any text fits there too.
  const setsIn = (media: Node) => schemas.setsOf(media.optional("schema"));
  const isRaw = (media: Node) =>
    isBare(media) || setsIn(media).every(({ formats }) => formats.includes("binary"));
  const versions = [before, after];
  const isSameBytes =
    !isJson(type) &&
    versions.some(isRaw) &&
    versions.every((media) => isBare(media) || setsIn(media).every(isAnyBytes));
  return (
    compareUnread(subject, before, after) ?? [
      ...(isSameBytes || isStream
        ? []
        : schemas.compare(
            subject,
            flow,
            before.optional("schema"),
            after.optional("schema"),
            spellingOf(type, versions),
          )),
      ...schemas.compare(`each item of ${subject}`, flow, oldItems, newItems),
      ...compareLastEvents(subject, before, after),
      ...compareEncodings(schemas, subject, flow, before, after),
    ]
  );
}

const isBare = (media: Node) => (media.child("schema")?.keys().length ?? 0) === 0;

const isJson = (mediaType: string) => /[/+]json(;|$)/.test(mediaType);

const isAnyBytes = ({ type, formats, values, patterns, min, max }: ValueSet): boolean =>
  type === "string" &&
  formats.every((format) => format === "binary") &&
  !values &&
  patterns.length === 0 &&
  min.value === 0 &&
  max.value === Infinity;

function spellingOf(mediaType: string, versions: Node[]): Spelling {
  if (/[/+]xml(;|$)/.test(mediaType)) return "xml";
  if (!/^(multipart\/form-data|application\/x-www-form-urlencoded)/.test(mediaType)) return "json";
  const encodings = versions.flatMap((media) => media.entries("encoding"));
  return encodings.some(([, encoding]) => encoding.text("style") === "deepObject") ? "text" : "form";
}
