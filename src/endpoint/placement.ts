import type { Output, OutputPart, Slot } from "./definition.js";
import { isPart, type Part } from "./parts/part.js";

// From the records of parts that the builder is given to slots.

export const slotsOf = <P extends Part>(parts: object): Slot<P>[] =>
  Object.entries(parts).map(([key, part]) => ({ key, name: part.name ?? key, part }));

export function outputSlotsOf(parts: object | undefined): Pick<Output, "slots" | "record"> {
  if (!parts) return { slots: [], record: false };
  const record = !isPart(parts);
  return { slots: slotsOf<OutputPart>(record ? parts : { "": parts }), record };
}
