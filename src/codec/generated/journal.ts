import { util } from "zod/v4/core";
import type { Payload } from "../rewrite.js";
import type { Schema } from "../schema.js";
import { Added, type Context, type Entry, REFUSED, type Run, transformContext } from "./run.js";

/** How zod calls each kind of function that users give it. */
export type Kind = "refinement" | "check" | "codec" | "transform";

type UserFunction = (...given: never[]) => unknown;

/** What a copy made by `replaying` consults. zod's parse has no room for it, so it is set around the parse. */
interface Journal {
  /** The entry for a call, or undefined if the function is simply to be called. */
  call(key: UserFunction, kind: Kind, input: unknown): Entry | undefined;
  /** Puts an item's value into the payload, if it is known. */
  recall(key: Schema, payload: Payload): boolean;
}

let current: Journal | undefined;

export const currentJournal = (): Journal | undefined => current;

/** Covers what `work` does before its first wait, which is as far as generated code can have come. */
export function withJournal<T>(journal: Journal, work: () => T): T {
  const outer = current;
  current = journal;
  try {
    return work();
  } finally {
    current = outer;
  }
}

/** For a schema that zod parses in the midst of generated code: its calls join the run's. */
export const recording = (run: Run): Journal => ({
  call(key, kind, input) {
    const context = kind === "refinement" ? undefined : contextFor(kind, input);
    run.called(key, input, invoke(key, kind, input, context), context);
    return run.last;
  },
  recall: () => false,
});

const contextFor = (kind: Kind, value: unknown): Context =>
  kind === "transform" ? transformContext(value) : { value, issues: [] };

const invoke = (key: UserFunction, kind: Kind, input: unknown, context: unknown) =>
  Reflect.apply(
    key,
    undefined,
    kind === "check" ? [context] : kind === "refinement" ? [input] : [input, context],
  );

/**
 * Gives a run's entries again, in their order. A function that is asked about another input than before
 * has changed its argument, or zod has gone another way. Then no entry can be trusted, and this throws.
 */
export function replayOf(run: Run): Journal {
  // Each list holds the latest entry first.
  const entries = new Map<object, Entry[]>();
  for (let entry = run.last; entry; entry = entry.previous) {
    const list = entries.get(entry.key) ?? [];
    entries.set(entry.key, list);
    if (typeof entry.key === "function" || (entry.answer as unknown[]).length > 0) list.push(entry);
  }
  const recalled = new Map<Entry, number>();
  return {
    call(key, _, input) {
      const entry = entries.get(key)?.pop();
      if (entry && !isSame(entry.input, input)) throw REFUSED;
      return entry;
    },
    recall(key, payload) {
      const list = entries.get(key);
      const entry = list?.at(-1) as (Entry & { input: unknown[]; answer: unknown[] }) | undefined;
      if (!entry) return false;
      const index = recalled.get(entry) ?? 0;
      if (!Object.is(entry.input[index], payload.value)) return false;
      payload.value = entry.answer[index];
      if (index + 1 < Math.min(entry.answer.length, entry.input.length)) recalled.set(entry, index + 1);
      else list?.pop();
      return true;
    },
  };
}

/** A user's function that answers from the current journal where it can. */
export function journaled(key: UserFunction, kind: Kind): (input?: unknown, payload?: Payload) => unknown {
  return (input, payload) => {
    const entry = current?.call(key, kind, input);
    if (!entry) return invoke(key, kind, input, payload);
    const { answer, context } = entry;
    if (!context || !payload) return answer;
    let reported = 0;
    const report = () => {
      payload.value = context.value;
      for (; reported < context.issues.length; reported++) addIssue(payload, context.issues[reported]);
    };
    report();
    // This listener comes before zod's, so zod finds what the function reported while it waited.
    if (answer instanceof Promise) answer.then(report).catch(() => {});
    return answer;
  };
}

function addIssue(payload: Payload, issue: unknown): void {
  const target = payload as Context & { addIssue(issue: unknown): void };
  if (issue instanceof Added) target.addIssue(copyOf(issue.issue));
  else target.issues.push(copyOf(issue));
}

/** An entry may be given twice, and each parent writes its key into an issue's path. */
function copyOf(issue: unknown): unknown {
  return util.isObject(issue) && Array.isArray(issue.path)
    ? { ...issue, path: [...issue.path] }
    : util.shallowClone(issue);
}

/** Each parse makes its own copies of dates, lists and objects. */
function isSame(left: unknown, right: unknown): boolean {
  if (Object.is(left, right)) return true;
  if (left instanceof Date) return right instanceof Date && +left === +right;
  if (Array.isArray(left)) {
    return (
      Array.isArray(right) &&
      left.length === right.length &&
      left.every((item, at) => isSame(item, right[at]))
    );
  }
  if (!util.isPlainObject(left) || !util.isPlainObject(right)) return false;
  const keys = Object.keys(left);
  return isSame(keys, Object.keys(right)) && keys.every((key) => isSame(left[key], right[key]));
}
