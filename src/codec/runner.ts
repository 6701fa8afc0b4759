import * as zod from "zod/v4/core";
import type { Awaitable } from "./awaitable.js";
import { cutShort, type Issue, MAX_ISSUES, Mismatch, type OnMismatch, toPointer } from "./mismatch.js";
import type { Payload } from "./rewrite.js";
import { lacksOffset, NO_OFFSET } from "./scalars.js";
import { callsUser, contains, type Schema } from "./schema.js";

/** Turns a rewritten schema into a function that gives the value or throws a `Mismatch`. */
export function runner(
  original: Schema,
  rewritten: Schema,
): (value: unknown, onMismatch?: OnMismatch) => Awaitable<unknown> {
  // With `async` on, zod still answers at once unless a refinement really waits, so each runs once.
  const async = contains(original, callsUser);
  return (value, onMismatch) => {
    let result: Awaitable<Payload>;
    try {
      result = rewritten._zod.run({ value, issues: [] }, { async });
    } catch (error) {
      return blameDepth(error);
    }
    return result instanceof Promise ? result.then(settle, blameDepth) : settle(result, onMismatch);
  };
}

/** Only the message tells a full stack from a RangeError of the user's own. Firefox has the second wording. */
function blameDepth(error: unknown): never {
  const overflowed = /^RangeError: Maximum call stack|^InternalError: too much recursion/.test(String(error));
  throw overflowed ? new Mismatch("Nested too deeply, or contains itself") : error;
}

function settle({ value, issues }: Payload, onMismatch?: OnMismatch): unknown {
  if (issues.length === 0) return value;
  if (onMismatch) return onMismatch(mismatchOf(issues));
  throw mismatchOf(issues);
}

function mismatchOf(raws: readonly zod.$ZodRawIssue[]): Mismatch {
  const issues: Issue[] = [];
  for (const raw of raws) if (issues.push(...toIssues(raw)) >= MAX_ISSUES) break;
  return new Mismatch(issues.slice(0, MAX_ISSUES));
}

function toIssues(raw: zod.$ZodRawIssue): Issue[] {
  const issue = zod.util.finalizeIssue(raw, undefined, zod.config());
  if (issue.code === "unrecognized_keys") {
    const keys = issue.keys.slice(0, MAX_ISSUES);
    return keys.map((key) => ({ pointer: toPointer([...issue.path, key]), message: "Unknown field" }));
  }
  // zod lists every value of an enum, and there may be hundreds.
  const message =
    issue.code === "invalid_value" || issue.code === "invalid_union"
      ? cutShort(issue.message, 200)
      : issue.message;
  const vague = message === "Invalid ISO datetime" && lacksOffset(raw.input, { format: "datetime" });
  return [{ pointer: toPointer(issue.path), message: vague ? NO_OFFSET : message }];
}
