/** A media type without its parameters, in lower case. */
export const essenceOf = (mediaType: string): string =>
  (mediaType.split(";")[0] as string).trim().toLowerCase();

/** RFC 9110, section 5.6.6. A quoted value is matched whole, so that nothing inside it counts as a parameter. */
const PARAMETER = /;\s*([^=;\s]*)\s*=\s*(?:"((?:[^"\\]|\\.)*)"?|([^;]*))/gs;

/** A parameter of a media type. `name` is in lower case. A value with no quotes may hold a `=`, as Java sends it. */
export function parameterOf(mediaType: string, name: string): string | undefined {
  for (const [, key = "", quoted, plain] of mediaType.matchAll(PARAMETER)) {
    if (key.toLowerCase() === name) return quoted?.replace(/\\(.)/gs, "$1") ?? plain?.trim();
  }
  return undefined;
}

export function charsetOf(mediaType: string | undefined): string | undefined {
  if (mediaType === "application/json; charset=utf-8") return "utf-8";
  return mediaType?.includes(";") ? parameterOf(mediaType, "charset") : undefined;
}

/** Whether a type is in a range such as `image/*`. Both are essences. */
export const isInRange = (type: string, range: string): boolean =>
  type === range || range === "*/*" || (range.endsWith("/*") && type.startsWith(range.slice(0, -1)));

export const isJson = (type: string): boolean => /^application\/(.+\+)?json$/.test(type);

/** Text is always sent in UTF-8. */
export const inUtf8 = (mediaType: string): string =>
  charsetOf(mediaType) ? mediaType : `${mediaType}; charset=utf-8`;
