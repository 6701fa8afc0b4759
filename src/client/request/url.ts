import type { Codecs } from "../../codec/codecs.js";
import type { Definition } from "../../endpoint/definition.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { Outgoing } from "../../endpoint/wire/message.js";
import { slotsWriter } from "../../endpoint/wire/slots.js";
import { badInput } from "../error.js";

/** Builds an endpoint's URL from the captures and query that its parts have written. */
export function urlBuilder(
  baseUrl: string,
  { segments, trailingSlash }: Definition,
): (message: Outgoing) => string {
  const pieces = segments.map((segment): ((captures: Record<string, string>) => string) => {
    if (segment.kind === "literal") {
      const text = `/${encodeURI(segment.text)}`;
      return () => text;
    }
    const { name } = segment;
    if (segment.kind === "rest") return (captures) => (captures[name] ? `/${captures[name]}` : "");
    const [before, after] = [encodeURI(segment.before), encodeURI(segment.after)];
    return (captures) => `/${before}${captures[name]}${after}`;
  });
  const hasPath = new URL(baseUrl).pathname !== "/";
  return ({ captures = {}, query }) => {
    let path = "";
    for (const piece of pieces) path += piece(captures);
    if (trailingSlash || !(path || hasPath)) path += "/";
    return `${baseUrl}${path}${query?.length ? `?${query.join("&")}` : ""}`;
  };
}

/** From the captures and query parameters of an input to its URL. */
export function urlWriter(
  endpoint: AnyEndpoint,
  baseUrl: string,
  codecs: Codecs,
): (input: unknown) => string {
  const { definition } = endpoint;
  const write = slotsWriter(
    definition.inputs.filter(({ part }) => part.in === "path" || part.in === "query"),
    codecs,
  );
  const urlOf = urlBuilder(baseUrl, definition);
  return (input) => {
    const message: Outgoing = { headers: {}, body: undefined };
    const pending = write(input, message);
    if (!pending) return urlOf(message);
    pending.catch(() => {});
    throw badInput(endpoint, "url() can't wait for an async refinement or codec");
  };
}
