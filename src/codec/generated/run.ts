import type { Schema } from "../schema.js";

/** What generated code gives for a value that doesn't fit. Where it can't tell, it throws this instead. */
export const REFUSED = Symbol("refused");

/** What a check or a transform is given beside the value, in place of zod's payload. */
export interface Context {
  value: unknown;
  readonly issues: unknown[];
}

/**
 * `superRefine` assigns a function to its context, which makes that outlive V8's young generation. If it were an
 * object literal, or kept its value, V8 would learn to allocate every checked value among the old objects.
 */
export class CheckContext implements Context {
  value: unknown;
  readonly issues: unknown[] = [];

  constructor(value: unknown) {
    this.value = value;
  }
}

/** One call of a user's function, or one list's items that fit. */
export interface Entry {
  /** The function, or the schema of the items. */
  readonly key: object;
  readonly input: unknown;
  readonly answer: unknown;
  context: Context | undefined;
  previous: Entry | undefined;
}

/** Nested unions may take exponential time. After this many retries zod takes over, which has a memo. */
const MAX_RETRIES = 32;

/**
 * The state of one value's way through generated code. Its journal holds the work that is done, so that
 * the plain codec needn't do it again if it has to take over. See replay.ts.
 */
export class Run {
  last: Entry | undefined = undefined;
  /** The stripped copy of the value last written, where a refinement around it is going to need one. */
  kept: unknown = undefined;
  /** How many unions have been entered whose options may have to be tried in depth. */
  unions = 0;
  #retries = 0;

  /** Notes a call of a user's function. Generated code can't wait, so at a promise it gives up. */
  called(key: object, input: unknown, answer: unknown, context: Context | undefined): unknown {
    this.last = { key, input, answer, context, previous: this.last };
    if (!(answer instanceof Promise)) return answer;
    // Whoever replays the call handles a rejection. If no one does, it mustn't end the process.
    answer.catch(() => {});
    throw REFUSED;
  }

  /** Empties the context of the check that was just noted. The journal keeps a copy. */
  takeValue(context: CheckContext): unknown {
    const { value, issues } = context;
    (this.last as Entry).context = { value, issues };
    context.value = undefined;
    return value;
  }

  /** Notes the first items of a list, which replace the entries after `start`, up to and including `end`. */
  fitted(key: Schema, input: unknown[], answer: unknown[], start?: Entry, end?: Entry): void {
    const entry = { key, input, answer, context: undefined, previous: start };
    let next: Entry | undefined;
    for (let later = this.last; later !== end; later = later?.previous) next = later;
    if (next) next.previous = entry;
    else this.last = entry;
  }

  /** Notes that a union's option was refused. `unions` is the count from before it was tried. */
  retry(unions: number): void {
    if (this.unions > unions && ++this.#retries > MAX_RETRIES) throw REFUSED;
  }
}

/** An argument of a transform's `addIssue`, as it was given. */
export class Added {
  readonly issue: unknown;

  constructor(issue: unknown) {
    this.issue = issue;
  }
}

export function transformContext(value: unknown): Context & { addIssue(issue: unknown): void } {
  const issues: unknown[] = [];
  return { value, issues, addIssue: (issue) => void issues.push(new Added(issue)) };
}
