import { TapirError } from "./error.js";

/** What stands between two slashes of a path template. */
export type Segment =
  | { readonly kind: "literal"; readonly text: string }
  | { readonly kind: "capture"; readonly name: string; readonly before: string; readonly after: string }
  | { readonly kind: "rest"; readonly name: string };

const SEGMENT = /^([^{}?#%*\\]*)(?:\{(\*?)([\w.-]+)\}([^{}?#%*\\]*))?$/;

const textsOf = (template: string) => template.replace(/\/$/, "").split("/").slice(1);

/** The segments of a template that is known to be sound. */
export function segmentsOf(template: string): Segment[] {
  return textsOf(template).map((text) => {
    const [, before = "", star, name, after = ""] = SEGMENT.exec(text) ?? [];
    if (!name) return { kind: "literal", text };
    return star ? { kind: "rest", name } : { kind: "capture", name, before, after };
  });
}

/** The segments of a template. Throws a `TapirError` for one that isn't sound. */
export function parsePath(template: string): Segment[] {
  const invalid = (reason: string) => new TapirError("INVALID_PATH", `The path "${template}" ${reason}`);
  if (!template.startsWith("/")) throw invalid("must start with a slash.");
  const texts = textsOf(template);
  for (const [index, text] of texts.entries()) {
    const [found, before, star, name, after] = SEGMENT.exec(text) ?? [];
    if (!found || /^\.\.?$/.test(text)) {
      throw invalid(`can't have the segment "${text}". Write unescaped text, with at most one {parameter}.`);
    }
    if (/^:\w/.test(text)) throw invalid(`has "${text}". Write a path parameter as {${text.slice(1)}}.`);
    if (star && (before || after || index < texts.length - 1))
      throw invalid(`must have {*${name}} alone and last.`);
  }
  return segmentsOf(template);
}

/** One template after another, with no slash at the end but the root's. */
export const joinPaths = (first: string, second: string): string =>
  (first.replace(/\/$/, "") + second).replace(/\/$/, "") || "/";

/** The template without its captures' names. Two paths with one key match the same requests. */
export const routeKeyOf = (template: string): string => template.replace(/\{(\*?)[^}]*\}/g, "{$1}");
