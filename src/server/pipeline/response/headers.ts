import type { ServerResponse } from "../../../endpoint/shared/interceptor.js";

export type HeaderRecord = ServerResponse["headers"];

/** Only the host knows how the body is framed. */
const FRAMING = ["content-length", "transfer-encoding"];

/** RFC 9110, sections 5.1 and 5.5. */
export function checkHeader(name: string, value: unknown): void {
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) throw new TypeError(`${JSON.stringify(name)} is no header name.`);
  if (/[^\t -~\x80-\xff]/.test(String(value)))
    throw new TypeError(`Invalid character in the header "${name}". Escape line breaks and non-Latin text.`);
}

/** What `context.setHeader` does. */
export function addHeader(headers: HeaderRecord, given: string, value: string | readonly string[]): void {
  const name = given.toLowerCase();
  const values = [value].flat();
  if (values.some((each) => typeof each !== "string"))
    throw new TypeError(`setHeader() needs text for the header "${name}".`);
  if (FRAMING.includes(name)) throw new TypeError(`setHeader() can't set "${name}". The server does.`);
  checkHeader(name, value);
  headers[name] = name === "set-cookie" ? [headers[name] ?? [], values].flat() : values.join(", ");
}

/** Adds undeclared headers to a response's own, which win. Of two cookies with one name, a browser keeps the later. */
export function mergeHeaders(own: HeaderRecord, undeclared: HeaderRecord): void {
  for (const [name, value] of Object.entries(undeclared)) {
    const declared = Object.hasOwn(own, name) ? own[name] : undefined;
    if (declared === undefined) own[name] = value;
    else if (name === "set-cookie") own[name] = [value, declared].flat();
    else if (name === "vary") own[name] = [declared, value].flat().join(", ");
  }
}

export function changedHeaders(before: HeaderRecord, after: HeaderRecord): HeaderRecord | undefined {
  let changed: HeaderRecord | undefined;
  for (const name in after) if (after[name] !== before[name]) (changed ??= {})[name] = after[name] as string;
  return changed;
}
