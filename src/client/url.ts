import type { Outgoing } from "../endpoint/message.js";
import type { Segment } from "../endpoint/path.js";

/** Escapes what RFC 3986 keeps out of a segment, and leaves such as the colon of `{id}:cancel`. */
const escape = encodeURI;

/** Builds an endpoint's URL from the captures and query that its parts have written. */
export function urlBuilder(baseUrl: string, segments: readonly Segment[]): (message: Outgoing) => string {
  const pieces = segments.map((segment): ((captures: Record<string, string>) => string) => {
    if (segment.kind === "literal") {
      const text = `/${escape(segment.text)}`;
      return () => text;
    }
    const { name } = segment;
    if (segment.kind === "rest") return (captures) => (captures[name] ? `/${captures[name]}` : "");
    const [before, after] = [escape(segment.before), escape(segment.after)];
    return (captures) => `/${before}${captures[name]}${after}`;
  });
  const hasPath = new URL(baseUrl).pathname !== "/";
  return ({ captures = {}, query }) => {
    let path = "";
    for (const piece of pieces) path += piece(captures);
    return `${baseUrl}${path || hasPath ? path : "/"}${query?.length ? `?${query.join("&")}` : ""}`;
  };
}
