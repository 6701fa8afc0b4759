import { type $ZodIntersection, type $ZodRawIssue, util } from "zod/v4/core";
import { type Awaitable, after } from "./awaitable.js";
import { merge } from "./merge.js";
import { custom, give, type Payload, reject } from "./rewrite.js";
import type { Schema } from "./schema.js";

/**
 * An intersection by zod's rules. zod's own takes time in the square of the number of keys, and it
 * throws when the sides make different things of one value, as when one of them trims it.
 */
export function withLinearMerge(intersection: Schema): Schema {
  const { def } = (intersection as $ZodIntersection)._zod;
  return custom(
    intersection,
    (payload, context) => {
      const run = (side: Schema) => side._zod.run({ value: payload.value, issues: [] }, context);
      const [left, right] = [run(def.left), run(def.right)];
      const sides: Awaitable<[Payload, Payload]> =
        left instanceof Promise || right instanceof Promise ? Promise.all([left, right]) : [left, right];
      return after(sides, (results) => combine(payload, ...results));
    },
    def,
  );
}

/** Whether an issue only says that keys of this very object aren't its own. */
export const isAboutKeys = ({ code, path = [] }: $ZodRawIssue): boolean =>
  code === "unrecognized_keys" ? path.length === 0 : code === "invalid_key" && path.length === 1;

const keysOf = (issue: $ZodRawIssue): string[] =>
  issue.code === "unrecognized_keys" ? issue.keys : [String(issue.path?.[0])];

function combine(payload: Payload, left: Payload, right: Payload): Payload {
  // A key is wrong only if neither side owns it.
  const strangers = new Set(right.issues.filter(isAboutKeys).flatMap(keysOf));
  for (const issue of left.issues) {
    const keys = isAboutKeys(issue) ? keysOf(issue).filter((key) => strangers.has(key)) : undefined;
    if (!keys) payload.issues.push(issue);
    else if (keys.length > 0) payload.issues.push({ ...issue, keys } as $ZodRawIssue);
  }
  payload.issues.push(...right.issues.filter((issue) => !isAboutKeys(issue)));
  let agree = true;
  const merged = merge(left.value, right.value, () => {
    agree = false;
  });
  return agree || util.aborted(payload)
    ? give(payload, merged)
    : reject(payload, "The two sides of an intersection read this differently");
}
