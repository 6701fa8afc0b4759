import type { HeaderRecord } from "../../pipeline/response/headers.js";

// workerd ends a chunked response in good order even if its stream fails. docs/hosts.md links to its bug.
// These two make a failure plain wherever the body's format allows it.

const { FixedLengthStream } = globalThis as {
  FixedLengthStream?: new (length: number) => TransformStream<Uint8Array, Uint8Array>;
};

/** workerd drops the Content-Length of any other stream. */
export function withLength(
  stream: ReadableStream<Uint8Array>,
  headers: HeaderRecord,
): ReadableStream<Uint8Array> {
  const length = headers["content-length"];
  if (!FixedLengthStream || length === undefined) return stream;
  return stream.pipeThrough(new FixedLengthStream(Number(length)));
}

/** A last line that is no JSON, which every reader of NDJSON stops at. */
export function signOfFailure(headers: HeaderRecord): string | undefined {
  const isNdjson = /ndjson|jsonl/.test(String(headers["content-type"]));
  return FixedLengthStream && isNdjson ? "The response's body failed\n" : undefined;
}
