import { Mismatch } from "../../codec/mismatch.js";

/** The client sets these itself. */
const RESERVED = ["method", "headers", "body", "signal", "redirect"] as const;

type Known = Omit<RequestInit, (typeof RESERVED)[number]> & { [K in (typeof RESERVED)[number]]?: never };

/** More options for `fetch`: the standard's, such as `cache`, and a framework's own, such as `next`. */
export type FetchOptions = Known | (Known & Readonly<Record<string, unknown>>);

/** Lays a user's options over others. */
export function layFetchOptions(
  usual: FetchOptions | undefined,
  given: FetchOptions | undefined,
): Readonly<Record<string, unknown>> | undefined {
  const reserved = given && RESERVED.find((name) => name in given);
  if (reserved) throw new Mismatch(`fetchOptions can't set ${reserved}, which the client sets itself`);
  return (usual ?? given) && { ...usual, ...given };
}
