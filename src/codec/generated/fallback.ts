import { type Awaitable, after, inTurn } from "../awaitable.js";
import { type FastPath, REFUSED, type Refinement } from "./program.js";

type Convert<T> = (value: unknown) => Awaitable<T>;

function lazily<T>(compile: () => Convert<T>): Convert<T> {
  let convert: Convert<T> | undefined;
  return (value) => (convert ??= compile())(value);
}

/** Tries the fast path, if there is one, and hands what it doesn't accept to the plain one. */
export function withFallback<T>(fast: FastPath<T> | undefined, compilePlain: () => Convert<T>): Convert<T> {
  const plain = lazily(compilePlain);
  if (!fast) return plain;
  if (fast.refines) return withRefinements(fast, plain);
  const { run } = fast;
  return (value) => {
    const result = attempt(run, value);
    return result === REFUSED ? plain(value) : result;
  };
}

/** Refinements are held back until all else fits, so that a late change of path can't run one twice. */
function withRefinements<T>(fast: FastPath<T>, plain: Convert<T>): Convert<T> {
  let waits = false;
  return (value) => {
    if (waits) return plain(value);
    const due: Refinement[] = [];
    const result = attempt(fast.run, value, due);
    if (result === REFUSED) return plain(value);
    const failed = inTurn(due, ([test, tested]) =>
      after(test(tested), (passed) => (passed ? undefined : true)),
    );
    // Here they wait for one another, where the plain path has them wait side by side.
    waits = failed instanceof Promise;
    return after(failed, (failure) => (failure ? plain(value) : result));
  };
}

function attempt<T>(run: FastPath<T>["run"], value: unknown, due?: Refinement[]): T | typeof REFUSED {
  try {
    return run(value, 0, due);
  } catch {
    // Either the code gave up, or the plain path will meet the same error and knows whose it is.
    return REFUSED;
  }
}
