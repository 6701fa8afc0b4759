/** What went wrong, as a word that stays the same between releases. The manual explains each. */
export type ErrorCode =
  | "INVALID_API"
  | "INVALID_PATH"
  | "INVALID_PART"
  | "INVALID_STATUS"
  | "INVALID_OPTION"
  | "NO_METHOD"
  | "DUPLICATE_KEY"
  | "DUPLICATE_PARAMETER"
  | "DUPLICATE_ROUTE"
  | "DUPLICATE_NAME"
  | "DUPLICATE_STATUS"
  | "DUPLICATE_SCHEME"
  | "DUPLICATE_COMPONENT"
  | "TWO_BODIES"
  | "BODY_NOT_ALLOWED"
  | "NO_WIRE_FORM"
  | "AMBIGUOUS_UNION"
  | "ONE_WAY_OUTPUT"
  | "MISSING_HANDLER"
  | "EXTRA_HANDLER"
  | "MISSING_GUARD"
  | "WRONG_GUARD"
  | "INVALID_RESULT"
  | "LISTEN_FAILED"
  | "INVALID_DOCUMENT"
  | "MISSING_PEER"
  | "NO_EXAMPLE"
  | "CONTRACT_BROKEN";

/** A mistake in how the library is used. The message says where it is and how to mend it. */
export class TapirError extends Error {
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.name = "TapirError";
    // As in Node's own errors, the first line of a crash report carries the code.
    this.stack = (this.stack ?? "").replace(/^\w*Error/, `TapirError [${code}]`);
    this.code = code;
  }
}
