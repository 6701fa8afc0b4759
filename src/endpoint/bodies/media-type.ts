import { parse } from "content-type";

/** A media type without its parameters, in lower case. */
export const essenceOf = (mediaType: string): string =>
  (mediaType.split(";")[0] as string).trim().toLowerCase();

export function charsetOf(mediaType: string | undefined): string | undefined {
  if (mediaType === "application/json; charset=utf-8") return "utf-8";
  return mediaType?.includes(";") ? parse(mediaType).parameters.charset : undefined;
}

/** Whether a type is in a range such as `image/*`. Both are essences. */
export const isInRange = (type: string, range: string): boolean =>
  type === range || range === "*/*" || (range.endsWith("/*") && type.startsWith(range.slice(0, -1)));

export const isJson = (type: string): boolean => /^application\/(.+\+)?json$/.test(type);

/** Text is always sent in UTF-8. */
export const inUtf8 = (mediaType: string): string =>
  charsetOf(mediaType) ? mediaType : `${mediaType}; charset=utf-8`;
