import type { Definition } from "../../endpoint/definition.js";
import type { Segment } from "../../endpoint/path.js";

const ORDER = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];

/** A URL's path as decoded segments, without the last slash. Undefined if an escape is broken. */
export function segmentsOf(url: string): string[] | undefined {
  // RFC 9112, section 3.2.2: a request may name its whole URL.
  const target = url[0] === "/" ? url : url.replace(/^https?:\/\/[^/?#]*\/?/i, "/");
  if (target[0] !== "/") return [""];
  const segments: string[] = [];
  let [start, escaped] = [1, false];
  for (let at = 1; ; at++) {
    const char = target[at];
    if (char === "%") escaped = true;
    const last = char === undefined || char === "?" || char === "#";
    if (char === "/" || (last && at > start)) {
      segments.push(target.slice(start, at));
      start = at + 1;
    }
    if (last) break;
  }
  try {
    return escaped ? segments.map(decodeURIComponent) : segments;
  } catch {
    return undefined;
  }
}

/** The text of a capture, or the segments of `{*rest}`, in a path that the template has matched. */
export function captureIn(
  path: readonly string[],
  template: readonly Segment[],
  name: string,
): string | string[] | undefined {
  // From the end, since a host's prefix may have a capture of the same name.
  for (let index = template.length - 1; index >= 0; index--) {
    const segment = template[index] as Segment;
    if (segment.kind === "literal" || segment.name !== name) continue;
    if (segment.kind === "rest") return path.slice(index);
    return path[index]?.slice(segment.before.length, -segment.after.length || undefined);
  }
  return undefined;
}

type ByMethod<T> = Map<string | undefined, T>;

class Branch<T> {
  readonly literals = new Map<string, Branch<T>>();
  /** By the lengths of the text around the capture, longest first, and then by that text. */
  readonly captures: { before: number; after: number; branches: Map<string, Branch<T>> }[] = [];
  readonly here: ByMethod<T> = new Map();
  readonly rest: ByMethod<T> = new Map();
}

/** Finds what serves a path, in a time that grows with the path and not with the number of endpoints. */
export class Router<T> {
  readonly #root = new Branch<T>();

  add({ method, segments }: Definition, value: T): void {
    let branch = this.#root;
    for (const segment of segments) if (segment.kind !== "rest") branch = grow(branch, segment);
    (segments.at(-1)?.kind === "rest" ? branch.rest : branch.here).set(method, value);
  }

  /** A literal wins over a capture, and a capture over `{*rest}`, among those that have the method. */
  find(method: string, path: readonly string[]): T | undefined {
    return path.includes("") ? undefined : search(this.#root, path, 0, method);
  }

  methodsAt(path: readonly string[] | undefined): string[] {
    if (!path || path.includes("") || search(this.#root, path, 0, undefined) === undefined) return [];
    return ORDER.filter((method) => search(this.#root, path, 0, method) !== undefined);
  }
}

function grow<T>(branch: Branch<T>, segment: Exclude<Segment, { kind: "rest" }>): Branch<T> {
  if (segment.kind === "literal") return childOf(branch.literals, segment.text);
  const [before, after] = [segment.before.length, segment.after.length];
  let group = branch.captures.find((each) => each.before === before && each.after === after);
  if (!group) {
    branch.captures.push((group = { before, after, branches: new Map() }));
    branch.captures.sort((a, b) => b.before - a.before || b.after - a.after);
  }
  return childOf(group.branches, segment.before + segment.after);
}

function childOf<T>(branches: Map<string, Branch<T>>, key: string): Branch<T> {
  const child = branches.get(key) ?? new Branch<T>();
  branches.set(key, child);
  return child;
}

/** With no method, any will do. */
function search<T>(
  branch: Branch<T> | undefined,
  path: readonly string[],
  index: number,
  method: string | undefined,
): T | undefined {
  if (!branch) return undefined;
  const text = path[index];
  if (text === undefined) return pick(branch.here, method) ?? pick(branch.rest, method);
  let found = search(branch.literals.get(text), path, index + 1, method);
  for (const { before, after, branches } of branch.captures) {
    if (found !== undefined || text.length <= before + after) continue;
    const around = text.slice(0, before) + text.slice(text.length - after);
    found = search(branches.get(around), path, index + 1, method);
  }
  return found ?? pick(branch.rest, method);
}

function pick<T>(values: ByMethod<T>, method: string | undefined): T | undefined {
  if (values.size === 0) return undefined;
  if (method === undefined) return values.values().next().value;
  return values.get(method) ?? (method === "HEAD" ? values.get("GET") : undefined);
}
