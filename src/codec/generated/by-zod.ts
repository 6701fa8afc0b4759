import type { Payload, Rewrite } from "../rewrite.js";
import { callsUser, contains, type Schema } from "../schema.js";
import { recording, withJournal } from "./journal.js";
import type { Compiled } from "./program.js";
import { replaying } from "./replay.js";
import { REFUSED } from "./run.js";

/** Has zod parse one schema, as `rewrite` makes it. The rewrite waits for the first value. */
export function byZod(schema: Schema, rewrite: Rewrite): Compiled {
  const hasCalls = contains(schema, callsUser);
  let rewritten: Schema | undefined;
  const parse = (value: unknown) => {
    rewritten ??= rewrite(hasCalls ? replaying(schema) : schema);
    const payload = rewritten._zod.run({ value, issues: [] }, { async: false }) as Payload;
    return payload.issues.length > 0 ? REFUSED : payload.value;
  };
  // The recording gives up at a promise, so the payload is never one.
  return hasCalls ? (value, _, run) => withJournal(recording(run), () => parse(value)) : parse;
}
