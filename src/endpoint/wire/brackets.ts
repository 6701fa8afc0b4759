import { Mismatch } from "../../codec/mismatch.js";

/** A name and one value of a query or a form. */
export type Entry = [name: string, value: string | File];

const hasParts = (wire: unknown): wire is object =>
  typeof wire === "object" && wire !== null && !(wire instanceof Blob);

const leafOf = (wire: unknown) => (wire instanceof Blob ? (wire as File) : String(wire));

/**
 * `a[b]=1`, `a[]=1` and `a[0][b]=1`. A list of scalars has no indices, because qs takes a long list with
 * them for an object.
 */
export function bracketed(name: string, wire: unknown): Entry[] {
  if (wire === undefined) return [];
  if (wire === null) throw new Mismatch("Text has no way to send null here");
  if (!hasParts(wire)) return [[name, leafOf(wire)]];
  if (Array.isArray(wire)) {
    const indexed = wire.some(hasParts);
    return wire.flatMap((item, index) => {
      const entries = bracketed(`${name}[${indexed ? index : ""}]`, item);
      if (entries.length === 0) throw new Mismatch("Text has no way to send an empty item of a list");
      return entries;
    });
  }
  return Object.entries(wire).flatMap(([key, field]) => {
    if (/^$|[[\]]/.test(key)) throw new Mismatch("A field's name can't be empty or contain a bracket");
    return bracketed(`${name}[${key}]`, field);
  });
}

/** `a=1`, or `a=1&a=2` for a list. What has more parts, as a `z.unknown()` may, needs brackets. */
export function repeated(name: string, wire: unknown): Entry[] {
  if (!hasParts(wire)) return wire === undefined ? [] : [[name, leafOf(wire)]];
  return Array.isArray(wire) && !wire.some(hasParts)
    ? wire.map((item) => [name, leafOf(item)])
    : bracketed(name, wire);
}
