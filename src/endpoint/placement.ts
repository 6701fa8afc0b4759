import type { InputPart, Output, OutputPart, Slot } from "./definition.js";
import { TapirError } from "./error.js";
import type { Credential } from "./parts/auth.js";
import { isPart, type Part } from "./parts/part.js";

// From the records of parts that the builder is given to slots. `caller` opens the message of a mistake.

export const inputSlotsOf = (parts: object, caller: string): Slot<InputPart>[] =>
  slotsOf(parts, ["query", "header", "cookie", "body"], `${caller} takes a record of parts`);

export const securitySlotsOf = (parts: object, caller: string): Slot<Credential>[] =>
  slotsOf(parts, ["security"], `${caller} takes a record of parts`);

export function outputSlotsOf(parts: object | undefined, caller: string): Pick<Output, "slots" | "record"> {
  if (!parts) return { slots: [], record: false };
  const record = !isPart(parts);
  const slots = slotsOf<OutputPart>(
    record ? parts : { "": parts },
    ["header", "set-cookie", "body", "socket"],
    `${caller} takes a part such as json(schema), or a record of them`,
  );
  return { slots, record };
}

function slotsOf<P extends Part>(parts: object, places: string[], rule: string): Slot<P>[] {
  const given =
    parts && !isPart(parts) && !("_zod" in parts) ? Object.entries(parts) : [["", undefined] as const];
  return given.map(([key, part]) => {
    if (places.includes(part?.in) && isPart(part))
      return { key, name: (part as { name?: string }).name ?? key, part: part as P };
    throw new TapirError(
      "INVALID_PART",
      `${rule}, of the kinds ${places.join(", ")}${key && `. "${key}" is not one`}.`,
    );
  });
}
