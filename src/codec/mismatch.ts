/** The most errors that one refusal lists, and so the most that are worth finding. */
export const MAX_ISSUES = 20;

/** One place where a value doesn't fit. The message never repeats the value, which may be a secret. */
export interface Issue {
  /** A JSON Pointer into the value. */
  readonly pointer: string;
  readonly message: string;
}

/** A value doesn't fit its description. Whoever catches it knows whose fault that is. */
export class Mismatch extends Error {
  readonly issues: readonly Issue[];
  readonly kind: "invalid" | "too-large" | "unsupported";

  constructor(found: string | readonly Issue[], kind: Mismatch["kind"] = "invalid") {
    const issues = typeof found === "string" ? [{ pointer: "", message: found }] : found;
    super(issues.map(({ pointer, message }) => (pointer ? `${pointer}: ${message}` : message)).join("; "));
    this.issues = issues;
    this.kind = kind;
  }
}

/** RFC 6901. */
export function toPointer(path: readonly PropertyKey[]): string {
  return path.map((key) => `/${String(key).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
}
