import { TapirError } from "../error.js";
import { type Body, defineBody } from "./format.js";

/** What fits every one of the bodies. */
type SentToAll<Bodies> = Bodies extends [infer First extends Body, ...infer Others]
  ? Others extends [Body, ...Body[]]
    ? [First["~sent"]] extends [SentToAll<Others>]
      ? First["~sent"]
      : First["~sent"] & SentToAll<Others>
    : First["~sent"]
  : never;

/** One value in several media types. Content-Type picks a request's, and Accept a response's. */
export function oneOfBody<Bodies extends [Body, ...Body[]]>(
  ...bodies: Bodies
): Body<SentToAll<Bodies>, Bodies[number]["~received"]> {
  if (bodies.some((body) => body?.in !== "body")) {
    throw new TapirError("INVALID_PART", "oneOfBody() takes bodies, such as json(schema).");
  }
  return defineBody(...bodies.flatMap((body) => body.formats));
}
