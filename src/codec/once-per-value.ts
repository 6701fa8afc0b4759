import { type $ZodRawIssue, util } from "zod/v4/core";
import { after } from "./awaitable.js";
import { custom, give, isRef, type Parse } from "./rewrite.js";
import { remembered, type Schema } from "./schema.js";

/**
 * Parses each object once in a parse. When several options descend into the same child, a recursive
 * schema would otherwise take exponential time.
 */
export function rememberingParse(parse: Parse): Parse {
  const resultsOf = remembered((_context: object) => new WeakMap<object, ReturnType<Parse>>());
  return (payload, context) => {
    const { value } = payload;
    if (!isRef(value)) return parse(payload, context);
    const results = resultsOf(context);
    const result = results.get(value) ?? parse({ value, issues: [] }, context);
    results.set(value, result);
    return after(result, (found) => {
      // A parent writes its key into each issue's path.
      for (const issue of found.issues) payload.issues.push(copyOf(issue));
      return give(payload, found.value);
    });
  };
}

const copyOf = (issue: $ZodRawIssue) =>
  util.mergeDefs(issue, { path: [...(issue.path ?? [])] }) as $ZodRawIssue;

export const oncePerValue = (schema: Schema): Schema =>
  custom(
    schema,
    rememberingParse((payload, context) => schema._zod.run(payload, context)),
  );
