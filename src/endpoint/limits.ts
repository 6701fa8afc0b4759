import { TapirError } from "./error.js";

/** How much a request may ask of the server. `Infinity` lifts a limit. */
export interface Limits {
  /** A body held in memory, and the text fields of a multipart body together. 1 MiB. */
  readonly bodyBytes: number;
  /** One item of a stream. 1 MiB. */
  readonly itemBytes: number;
  /** One WebSocket message. 1 MiB. */
  readonly messageBytes: number;
  /** A multipart or `file` body. 100 MiB. */
  readonly uploadBytes: number;
  /** One part of a multipart body. Only `uploadBytes` bounds it by default. */
  readonly partBytes: number;
  /** A whole `stream` or `ndjson` body. None by default. */
  readonly streamBytes: number;
  /** What one request's files may hold in memory before they go to temporary files. 1 MiB. */
  readonly spoolBytes: number;
  /** The parts of a multipart body. 1,000. */
  readonly parts: number;
  /** Levels of nesting in JSON or a query. 128. */
  readonly depth: number;
  /** The parameters of a query or form. 1,000. */
  readonly parameters: number;
  /** The time to receive the headers, under `serve`. 30 s. */
  readonly headersTimeoutMs: number;
  /** A pause within a request's body. 30 s. */
  readonly bodyPauseMs: number;
  /** The time to a response's headers, after which `signal` aborts and the answer is 503. None by default. */
  readonly deadlineMs: number;
}

const MIB = 1_048_576;

export const DEFAULT_LIMITS: Limits = {
  bodyBytes: MIB,
  itemBytes: MIB,
  messageBytes: MIB,
  uploadBytes: 104_857_600,
  partBytes: Infinity,
  streamBytes: Infinity,
  spoolBytes: MIB,
  parts: 1000,
  depth: 128,
  parameters: 1000,
  headersTimeoutMs: 30_000,
  bodyPauseMs: 30_000,
  deadlineMs: Infinity,
};

/** The limits that bound the reading of a part, in a request or a response. */
export type ReadingLimits = Pick<Limits, "bodyBytes" | "itemBytes" | "depth" | "parameters">;

export const givenLimitsOf = (limits: Partial<Limits> = {}): Partial<Limits> =>
  Object.fromEntries(Object.entries(limits).filter(([, value]) => value !== undefined));

/** The limits that are set. A misspelt one would otherwise leave its default in force, unnoticed. */
export function checkLimits(limits?: Partial<Limits>): Partial<Limits> {
  const given = givenLimitsOf(limits);
  for (const [name, value] of Object.entries(given)) {
    if (!(name in DEFAULT_LIMITS)) {
      const names = Object.keys(DEFAULT_LIMITS).join(", ");
      throw new TapirError("INVALID_OPTION", `There is no limit "${name}". The limits are ${names}.`);
    }
    if (typeof value !== "number" || !(value >= 0)) {
      throw new TapirError("INVALID_OPTION", `The limit "${name}" must be a number of 0 or more.`);
    }
  }
  return given;
}
