import type { Mismatch } from "../../../codec/mismatch.js";
import type { Flow } from "../../wire/inbox.js";

/** The client's side of a socket: what stops it, and the errors that its user gets. */
export interface Caller {
  readonly signal: AbortSignal | undefined;
  readonly flow: Flow | undefined;
  readonly blame: (mismatch: Mismatch) => Error;
  readonly brokenOff: (cause?: unknown) => Error;
  /** For a message that is sent after the close. */
  readonly tooLate: () => Error;
}
