import type { Awaitable } from "../awaitable.js";
import type { OnMismatch } from "../mismatch.js";
import type { Schema } from "../schema.js";
import { replayOf, withJournal } from "./journal.js";
import type { Compiled } from "./program.js";
import { replaying } from "./replay.js";
import { REFUSED, Run } from "./run.js";

type Convert<T> = (value: unknown, onMismatch?: OnMismatch) => Awaitable<T>;

function lazily<T>(compile: () => Convert<T>): Convert<T> {
  let convert: Convert<T> | undefined;
  return (value, onMismatch) => (convert ??= compile())(value, onMismatch);
}

/** Tries the generated code, if there is any. The plain codec finishes what that doesn't accept. */
export function withFallback<T>(
  schema: Schema,
  fast: Compiled | undefined,
  compilePlain: (schema: Schema) => Convert<T>,
): Convert<T> {
  const plain = lazily(() => compilePlain(schema));
  if (!fast) return plain;
  const replay = lazily(() => compilePlain(replaying(schema)));

  function finish(value: unknown, run: Run, onMismatch?: OnMismatch): Awaitable<T> {
    try {
      if (run.last) return withJournal(replayOf(run), () => replay(value));
    } catch (error) {
      if (error !== REFUSED) throw error;
    }
    return plain(value, onMismatch);
  }

  return (value, onMismatch) => {
    const run = new Run();
    try {
      const result = fast(value, 0, run);
      // A job's result has the type that its plain twin gives.
      if (result !== REFUSED) return result as T;
    } catch {
      // Either the code gave up, or the plain codec will meet the same error and knows whose it is.
    }
    return finish(value, run, onMismatch);
  };
}
