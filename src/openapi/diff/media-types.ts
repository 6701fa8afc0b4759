import type { Node } from "./node.js";

/** The media type objects of a body, by media type in one spelling. */
export type Content = ReadonlyMap<string, Node>;

export function contentOf(owner: Node): Content {
  const entries = owner.entries("content").map(([type, media]): [string, Node] => {
    const spelling = type.toLowerCase().replace(/[\s"]/g, "").replace(";charset=utf-8", "");
    return [spelling, media.resolve()];
  });
  return new Map(entries);
}

/** A media type and the ranges that it is in, the narrowest first. */
export function rangesOf(type: string): string[] {
  return [type, type.replace(/;.*/, ""), type.replace(/\/.*/, "/*"), "*/*"];
}

export function covering(content: Content, type: string): Node | undefined {
  return rangesOf(type)
    .map((range) => content.get(range))
    .find((media) => media !== undefined);
}

/** Whether a file of this type is one of those accepted. For a file, plain bytes stand for any type. */
export function isAcceptedFile(type: string, accepted: string[]): boolean {
  return [...rangesOf(type), "application/octet-stream"].some((range) => accepted.includes(range));
}
