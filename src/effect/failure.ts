import type { Fail } from "../endpoint/shared/result.js";

/** Whether an Effect failed with a declared error, as `fail` makes it. */
export const isFail = (value: unknown): value is Fail<number, unknown> =>
  typeof value === "object" && value !== null && "ok" in value && value.ok === false && "error" in value;
