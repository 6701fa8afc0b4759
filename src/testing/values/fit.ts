import { type Awaitable, after, recovering } from "../../codec/awaitable.js";
import { plainCodecs } from "../../codec/codecs.js";
import type { Schema } from "../../codec/schema.js";

// Whether a value is valid is put to the codecs themselves, so a generator only has to come close.

export const codecs = plainCodecs("server");

/** Whether some work succeeds. A user's refinement or transform may throw anything at a strange value. */
export const succeeds = (work: () => unknown): Awaitable<boolean> =>
  recovering(
    () => after(work(), () => true),
    () => false,
  );

/** Whether a sender can send the value, and the receiver then takes it. */
export const fits = (schema: Schema, value: unknown): Awaitable<boolean> =>
  succeeds(() => after(codecs.encoder(schema, "json")(value), codecs.decoder(schema, "json")));

/** Generators can't wait, so an async refinement is left to whoever uses the value. */
export const mayFit = (schema: Schema, value: unknown): boolean => fits(schema, value) !== false;

/** What a conversion gives at once, as a list of one. The list is empty if it throws or has to wait. */
export function atOnce(convert: () => unknown): unknown[] {
  const result = recovering(
    () => after(convert(), (value) => [value]),
    () => [],
  );
  return Array.isArray(result) ? result : [];
}
