/** How two schemas differ. The order matters: a severity only ever rises. */
export const same = 0;
export const harmless = 1;
export const breaking = 2;
export type Severity = typeof same | typeof harmless | typeof breaking;

export interface Difference {
  readonly severity: Severity;
  /** The rest of a sentence about the value: "was removed". */
  readonly predicate: string;
  /** Why it can't be judged, if so. */
  readonly doubt?: string;
  /** Where the documents have it, if that is in a component: "Book.title". */
  readonly place?: string | undefined;
}

/** A question about two schemas, answered by its parts. Recursive schemas make these a graph with cycles. */
export interface Check {
  /** "all" is as bad as its worst part, "any" as good as its best, or as its own difference. */
  readonly needs: "all" | "any";
  readonly parts: () => readonly Check[];
  /** The step from the enclosing value to the one that this is about: ".name" or "[]". */
  readonly step?: string;
  /** The place of the differences in that value that have no closer one. */
  readonly place?: (() => string | undefined) | undefined;
  /** Whether other checks may have this one as a part too, so that its answer is kept. */
  readonly isShared?: boolean;
  readonly difference?: Difference;
}

export function all(parts: () => readonly Check[]): Check {
  return { needs: "all", parts };
}

export function shared(parts: () => readonly Check[]): Check {
  return { needs: "all", parts, isShared: true };
}

/** The check that is known to find nothing. */
export const passed = shared(() => []);

export function at(step: string, parts: readonly Check[], place?: Check["place"]): Check {
  if (parts.every((part) => part === passed)) return passed;
  return { needs: "all", parts: () => parts, step, place };
}

export function any(parts: readonly Check[]): Check {
  return parts.length === 1 && parts[0] ? parts[0] : { needs: "any", parts: () => parts };
}

export function differs(severity: Severity, predicate: string, place?: string): Check {
  return { needs: "any", parts: () => [], difference: { severity, predicate, place } };
}

/** A change that counts as breaking, unless one of the proofs shows that there is none. */
export function doubted(predicate: string, doubt: string, proofs: readonly Check[] = []): Check {
  return { needs: "any", parts: () => proofs, difference: { severity: breaking, predicate, doubt } };
}
