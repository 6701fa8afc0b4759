import { type Fields, isFields, type Node } from "./node.js";

// `toOpenApi` lists the answers that the server gives by itself, and marks them with `x-refusal`. Most documents
// leave those unsaid, so one that only one version lists is no change. One that both list is compared.

/** Whether a status is listed only because the server can refuse with it. */
export const isOnlyRefusal = (response: Node | undefined): boolean => response?.fields["x-refusal"] === true;

/** A response less what a refusal has added to it, unless its other version tells of the same. */
export function withoutRefusal(response: Node, other: Node): Node {
  const mark = isFields(response.fields["x-refusal"]) ? response.child("x-refusal") : undefined;
  if (!mark) return response;
  const [added, joined] = [mark.texts("adds"), other.has("x-refusal") ? [] : mark.texts("joins")];
  const content = response.entries("content").flatMap(([type, media]): [string, Fields][] => {
    if (added.includes(type) && !other.child("content")?.has(type)) return [];
    const [declared] = joined.includes(type) ? (media.child("schema")?.children("anyOf") ?? []) : [];
    return [[type, declared ? { ...media.fields, schema: declared.fields } : media.fields]];
  });
  const isUnsaid = other.entries("headers").every(([name]) => !CHALLENGE.test(name));
  const headers = response.entries("headers", isUnsaid ? CHALLENGE : undefined);
  return response.source.nodeOf({
    content: Object.fromEntries(content),
    headers: Object.fromEntries(headers.map(([name, { fields }]) => [name, fields])),
  });
}

const CHALLENGE = /^www-authenticate$/i;
