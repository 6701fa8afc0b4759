import { isAmbiguous } from "./ambiguity.js";
import { mayBeMisread } from "./misreading.js";
import { childrenOf, type Medium, type Schema } from "./schema.js";
import { placeOf, searcher } from "./search.js";
import { inReadingOrder } from "./union.js";

/** Texts that a number, a bigint, a boolean or a date reads, for a constrained string to be tried on. */
function probesOf(): string[] {
  const digits = Array.from({ length: 40 }, (_, length) =>
    ["0", "1", "9"].map((first) => first.padEnd(length + 1, "1234567890")),
  );
  const times = ["", "T12:00:00Z", "T12:00:00.000Z", "T12:00:00+02:00"].map((time) => `2026-03-01${time}`);
  return [...digits.flat(), ...times, "-1", "1.5", "1.50", "1e3", "true", "false"];
}

const PROBES = /* @__PURE__ */ probesOf();

const search = /* @__PURE__ */ searcher(
  (schema, medium = "json") =>
    (mayBeMisread(schema, medium) &&
      isAmbiguous(inReadingOrder(childrenOf(schema), medium), medium, PROBES)) ||
    undefined,
);

/** For a sound schema, a warning if some value of a union in it would be read as another type. */
export function schemaWarningOf(schema: Schema, medium: Medium): string | undefined {
  const finding = search(schema, medium);
  return (
    finding &&
    `${placeOf(finding)}has a union whose options look alike on the wire, so a value of one may be read as ` +
      "another. The client refuses to send such a value. Narrow the options, or keep one."
  );
}
