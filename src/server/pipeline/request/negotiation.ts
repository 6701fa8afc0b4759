import Negotiator from "negotiator";
import { essenceOf, inUtf8, isInRange } from "../../../endpoint/bodies/media-type.js";

/** Clients send the same few headers again and again, and parsing one costs as much as a small call. */
const remembered = new WeakMap<readonly string[], Map<string, number>>();
const MOST_REMEMBERED = 16;

/** Which of the offered media types an Accept header prefers, or -1 if it excludes them all. */
export function preferredIndex(accept: string | undefined, offers: readonly string[]): number {
  if (accept === undefined || accept === "*/*" || accept === offers[0]) return 0;
  let known = remembered.get(offers);
  let index = known?.get(accept);
  if (index !== undefined) return index;
  index = negotiate(accept, offers);
  if (!known || known.size === MOST_REMEMBERED) remembered.set(offers, (known = new Map()));
  known.set(accept, index);
  return index;
}

function negotiate(accept: string, offers: readonly string[]): number {
  const negotiator = new Negotiator({ headers: { accept } });
  // RFC 9110, section 12.5.1, lets a server ignore the header, which is kinder than refusing a malformed one.
  if (!accept.split(",").some((range) => /^\s*[\w*.+-]+\/[\w*.+-]+\s*(;|$)/.test(range))) return 0;
  const candidates = offers.map((offer) => {
    // With its charset, or a client that asks for UTF-8 would match nothing.
    if (!offer.includes("*")) return inUtf8(offer);
    return negotiator.mediaTypes().find((wanted) => isInRange(essenceOf(wanted), essenceOf(offer))) ?? offer;
  });
  const best = negotiator.mediaType(candidates);
  if (best !== undefined) return candidates.indexOf(best);
  // An offer with a wildcard can have whatever parameters are asked for.
  return offers.findIndex((offer, index) => offer.includes("*") && candidates[index] !== offer);
}
