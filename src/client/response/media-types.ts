import { Mismatch } from "../../codec/mismatch.js";
import { essenceOf, isInRange } from "../../endpoint/bodies/media-type.js";

/** Which of the declared media types a caller means. */
export function indexOfType(wanted: string, declared: readonly string[], option: string): number {
  const index = declared.findIndex((type) => isInRange(essenceOf(wanted), essenceOf(type)));
  if (index < 0)
    throw new Mismatch(`${option} must be one of the declared types: ${declared.join(", ") || "none"}`);
  return index;
}

/** An Accept header with the preferred type first. The others still do, since they give the same value. */
export function acceptOf(offers: readonly string[], preferred: string): string {
  indexOfType(preferred, offers, "accept");
  const others = offers.filter((type) => essenceOf(type) !== essenceOf(preferred));
  return [preferred, ...others.map((type) => `${type};q=0.5`)].join(", ");
}
