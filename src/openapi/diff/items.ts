import type { Node } from "./node.js";

/** The schema of a stream's items, as a list of one or none. For events, that of their data. */
export function itemsOf(media: Node, mediaType: string): Node[] {
  const standard = media.optional("itemSchema");
  if (standard.length === 0) return media.optional("x-item-schema");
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
