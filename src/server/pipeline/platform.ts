import type { Limits } from "../../endpoint/limits.js";

/** What the pipeline needs of a runtime, where the web's standards have nothing or too little. */
export interface Platform {
  /** Defaults that differ from the usual ones. */
  readonly limits: Partial<Limits>;
  /** By the name of a Content-Encoding. */
  readonly codings: ReadonlyMap<string, Decompress>;
  /** Absent where there is no disk. Uploads then stay in memory. */
  createFile?(): Promise<TemporaryFile>;
  /** Gives a function that runs work in the async context of this call. */
  keepContext(): <T>(work: () => T) => T;
  /** Lets other requests have their turn. */
  nextTurn(): Promise<void>;
}

/** It decodes no further than it is read. It throws for data that is invalid, cut short or followed by more. */
export type Decompress = (chunks: AsyncIterable<Uint8Array>) => AsyncGenerator<Uint8Array>;

export interface TemporaryFile {
  write(bytes: Uint8Array): Promise<void>;
  close(): Promise<void>;
  /** The closed file, which is read from the disk when the blob is. */
  blob(): Promise<Blob>;
  remove(): Promise<void>;
}
