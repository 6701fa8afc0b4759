import { TracelessError } from "./traceless-error.js";

/** The most errors that one refusal lists, and so the most that are worth finding. */
export const MAX_ISSUES = 20;

/** One place where a value doesn't fit. The message never repeats the value, which may be a secret. */
export interface Issue {
  /** A JSON Pointer into the value. */
  readonly pointer: string;
  readonly message: string;
}

/** A value doesn't fit its description. Whoever catches it knows whose fault that is. */
export class Mismatch extends TracelessError {
  readonly issues: readonly Issue[];
  readonly kind: "invalid" | "too-large" | "unsupported";

  constructor(found: string | readonly Issue[], kind: Mismatch["kind"] = "invalid") {
    const issues =
      typeof found === "string" ? [{ pointer: "", message: found }] : found.map(withShortPointer);
    super(issues.map(({ pointer, message }) => (pointer ? `${pointer}: ${message}` : message)).join("; "));
    this.issues = issues;
    this.kind = kind;
  }
}

/** Given a mismatch that is found at once, in place of its being thrown. A throw would be a quarter of the cost of a 400. */
export type OnMismatch = (mismatch: Mismatch) => unknown;

/** Cuts text that a sender may have made long. */
export const cutShort = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length).replace(/[\ud800-\udbff]$/, "")}…` : text;

const withShortPointer = (issue: Issue): Issue =>
  issue.pointer.length > 200 ? { ...issue, pointer: cutShort(issue.pointer, 200) } : issue;

/** RFC 6901, but a long key is cut short. */
export function toPointer(path: readonly PropertyKey[]): string {
  return path
    .map((key) => `/${cutShort(String(key), 80).replaceAll("~", "~0").replaceAll("/", "~1")}`)
    .join("");
}
