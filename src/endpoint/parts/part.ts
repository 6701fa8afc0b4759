import type { Awaitable } from "../../codec/awaitable.js";
import type { Codecs } from "../../codec/codecs.js";
import type { OnMismatch } from "../../codec/mismatch.js";
import type { Schema } from "../../codec/schema.js";
import type { SchemaFault } from "../../codec/soundness.js";
import { TapirError } from "../error.js";
import type { Incoming, Neighbour, Outgoing } from "../wire/message.js";

/** Both throw a `Mismatch` for a value that doesn't fit. */
export type Read = (message: Incoming, onMismatch?: OnMismatch) => Awaitable<unknown>;
export type Write = (value: unknown, message: Outgoing) => Awaitable<void>;

/** How a part crosses the wire. `reader` and `writer` are called once for each endpoint. */
export interface Wire {
  /** `beside` has the other parts that are read from the same message. */
  reader(codecs: Codecs, name: string, beside?: readonly Neighbour[]): Read;
  writer(codecs: Codecs, name: string): Write;
}

/** What every part has. A key that starts with `~` belongs to the library and may change. */
export interface Part<Sent = unknown, Received = unknown> {
  /** Every part but a credential reads itself too. */
  readonly "~wire": Pick<Wire, "writer">;
  /** What the sender passes. It exists only as a type. */
  readonly "~sent": Sent;
  /** What the receiver gets. It exists only as a type. */
  readonly "~received": Received;
}

export function definePart<P extends Part>(part: Omit<P, "~sent" | "~received">): P {
  // The two missing members exist only as types.
  return Object.freeze(part) as P;
}

export const isPart = (value: unknown): value is Part =>
  typeof value === "object" && value !== null && "~wire" in value;

export const misuse = (message: string): SchemaFault => ({ code: "INVALID_PART", message });

export function checkSchema<T extends Schema>(schema: T | undefined, caller: string): T {
  if (schema?._zod) return schema;
  throw new TapirError("INVALID_PART", `${caller} needs a zod 4 schema, and got ${typeof schema}.`);
}
