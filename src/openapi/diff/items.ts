import type { LocalChange } from "./change.js";
import type { Node } from "./node.js";

/** The schema of a stream's items, as a list of one or none. For events, that of their data. */
export function itemsOf(media: Node, mediaType: string): Node[] {
  const standard = media.optional("itemSchema");
  if (standard.length === 0)
    return media.has("x-item-schema") ? media.optional("x-item-schema") : impliedItems(media, mediaType);
  return mediaType.startsWith("text/event-stream")
    ? standard.map((event) => dataOf(event) ?? event)
    : standard;
}

/** OpenAPI 3.2 describes a whole event. Its data is a string, which may hold JSON or a last word. */
function dataOf(event: Node): Node | undefined {
  const data = event.resolve().child("properties")?.child("data")?.resolve();
  const [only, another] = [data, ...(data?.children("anyOf") ?? [])].flatMap(
    (option) => option?.optional("contentSchema") ?? [],
  );
  return another ? undefined : only;
}

/** A client waits for the last event that it knows, and can't read any other. */
export function compareLastEvents(subject: string, before: Node, after: Node): LocalChange[] {
  const [was, is] = [lastEventOf(before), lastEventOf(after)];
  const isDescribed = [before, after].every((media) => media.has("x-item-schema") || media.has("itemSchema"));
  if (!isDescribed || was === is) return [];
  return [
    { breaking: true, message: `${subject} changed its last event from ${was ?? "none"} to ${is ?? "none"}` },
  ];
}

function lastEventOf(media: Node): string | undefined {
  const options =
    media.child("itemSchema")?.resolve().child("properties")?.child("data")?.children("anyOf") ?? [];
  const texts = [media.fields["x-done"], ...options.map(({ fields }) => fields.const)];
  return texts.find((text) => typeof text === "string");
}

const SEQUENCE = /^(text\/event-stream|application\/(x-)?(ndjson|jsonl|jsonlines|json-seq))\b/;

/** Before 3.2, people describe a stream by the schema of one item, or by that of a list. */
function impliedItems(media: Node, mediaType: string): Node[] {
  const schema = SEQUENCE.test(mediaType) ? media.child("schema")?.resolve() : undefined;
  if (!schema || schema.keys().length === 0 || schema.fields.type === "string") return [];
  return schema.fields.type === "array" ? schema.optional("items") : media.optional("schema");
}
