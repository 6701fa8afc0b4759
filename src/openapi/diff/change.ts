import type { Node } from "./node.js";

/** A change inside one operation. */
export interface LocalChange {
  readonly breaking: boolean;
  readonly message: string;
  /** The edit behind it, in words that are the same wherever it shows. By default, the message. */
  readonly cause?: string;
}

/** Which way a value travels: "in" from the API's clients, or "out" to them. */
export type Flow = "in" | "out";

export type Presence = "absent" | "optional" | "required";

/** Of the two versions of a thing, the sender's and then the receiver's. Clients keep to the old one. */
export function senderFirst<T>(flow: Flow, before: T, after: T): [T, T] {
  return flow === "in" ? [before, after] : [after, before];
}

export function presenceOf(node: Node | undefined): Presence {
  if (!node) return "absent";
  return node.flag("required") ? "required" : "optional";
}

/** What became of a field, parameter or body, as the rest of a sentence about it. */
export function describePresence(before: Presence, after: Presence): string {
  if (after === "absent") return "was removed";
  if (before === "absent") return after === "required" ? "was added and is required" : "was added";
  return `is now ${after}`;
}

/** It breaks when the receiver requires what the sender may leave out. */
export function comparePresence(
  subject: string,
  flow: Flow,
  before: Presence,
  after: Presence,
): LocalChange[] {
  if (before === after) return [];
  const [, received] = senderFirst(flow, before, after);
  return [{ breaking: received === "required", message: `${subject} ${describePresence(before, after)}` }];
}

export function compareDeprecation(subject: string, before: Node, after: Node): LocalChange[] {
  const deprecated = after.flag("deprecated");
  if (deprecated === before.flag("deprecated")) return [];
  return [{ breaking: false, message: `${subject} is ${deprecated ? "now" : "no longer"} deprecated` }];
}

/** The rest of a sentence about a `$ref` that leaves the document, in either version or in both. */
export function describeUnread(before: string | undefined, after: string | undefined): string {
  if (before === after) return `refers to ${after}, which is outside the document and was not compared`;
  const change = after === undefined ? `referred to ${before}` : `now refers to ${after}`;
  return `${change}, which is outside the document and is never read, so the change can't be judged`;
}

/** The change for two resolved nodes of which one or both are in another document, if so. */
export function compareUnread(subject: string, before?: Node, after?: Node): LocalChange[] | undefined {
  const [was, is] = [before?.text("$ref"), after?.text("$ref")];
  if (was === undefined && is === undefined) return undefined;
  return [{ breaking: was !== is, message: `${subject} ${describeUnread(was, is)}` }];
}

/** The keys of both maps, each once. */
export function keysOfBoth<K>(first: ReadonlyMap<K, unknown>, second: ReadonlyMap<K, unknown>): K[] {
  return [...new Set([...first.keys(), ...second.keys()])];
}
