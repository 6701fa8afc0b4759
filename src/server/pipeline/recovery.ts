import { TapirError } from "../../endpoint/error.js";
import type { Context } from "../../endpoint/shared/context.js";
import type { AnyLogic, ServerEndpoint } from "../../endpoint/shared/implemented.js";
import type { AnyResult } from "../../endpoint/shared/result.js";
import { Refusal } from "./refusal.js";

/** The result that the endpoint's `recover` makes of an exception. If it makes none, the exception goes on. */
export function recovered(
  { recover }: ServerEndpoint,
  thrown: unknown,
  context: Context<unknown>,
): AnyResult {
  // A refusal comes from reading a lazy input, and an invalid result is a bug. Neither is the logic's failure.
  const ours =
    thrown instanceof Refusal || (thrown instanceof TapirError && thrown.code === "INVALID_RESULT");
  const result = ours ? undefined : recover?.(thrown, context);
  if (!result) throw thrown;
  return result;
}

/** A function of the user's, whose exceptions go to `recover`. */
export function withRecovery(served: ServerEndpoint, logic: AnyLogic): AnyLogic {
  if (!served.recover) return logic;
  return async (input, context) => {
    try {
      return await logic(input, context);
    } catch (thrown) {
      return recovered(served, thrown, context);
    }
  };
}
