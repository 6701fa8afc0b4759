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

const SEQUENCE = /^(text\/event-stream|application\/(x-)?(ndjson|jsonl|jsonlines|json-seq))\b/;

/** Before 3.2, people describe a stream by the schema of one item, or by that of a list. */
function impliedItems(media: Node, mediaType: string): Node[] {
  const schema = SEQUENCE.test(mediaType) ? media.child("schema")?.resolve() : undefined;
  if (!schema || schema.keys().length === 0 || schema.fields.type === "string") return [];
  return schema.fields.type === "array" ? schema.optional("items") : media.optional("schema");
}
