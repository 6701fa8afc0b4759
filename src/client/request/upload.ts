import { cursor, open } from "../../endpoint/bodies/lazy.js";
import { badInput, blame, rootMessageOf } from "../error.js";
import type { Lifetime } from "../sending/lifetime.js";
import { throwIfAborted } from "../sending/signals.js";

const UTF_8 = /* @__PURE__ */ new TextEncoder();

/** Whether a body is read as it is sent, and so only once. */
export const isLazy = (body: unknown): body is AsyncIterable<Uint8Array> =>
  typeof body === "object" && body !== null && Symbol.asyncIterator in body;

/** Closes a body's source. What that throws while it stops has no one left to hear it. */
export const abandon = (body: AsyncIterable<unknown>): void =>
  void open(body)
    .return()
    .catch(() => {});

/**
 * A lazy body as bytes. If it fails, or the call is over first, the request is aborted, so that a
 * server can't take a part for the whole. Its source is closed however the call ends.
 */
export function upload(
  body: AsyncIterable<string | Uint8Array>,
  lifetime: Lifetime,
): AsyncIterable<Uint8Array> {
  const { endpoint } = lifetime;
  const chunks = open(body);
  lifetime.makeAbortable();
  let finished = false;
  const close = () => abandon(chunks);
  lifetime.onAbort(close);
  lifetime.onEnd(() => {
    if (finished) return;
    lifetime.abort();
    close();
  });

  async function next(): Promise<IteratorResult<Uint8Array>> {
    const chunk = await chunks.next().catch((cause: unknown) => {
      const blamed = blame(cause, endpoint);
      lifetime.abort(
        blamed !== cause ? blamed : badInput(endpoint, `its body threw: ${rootMessageOf(cause)}`, { cause }),
      );
      throw blamed;
    });
    // A source that was closed says that it is done.
    throwIfAborted(lifetime.signal);
    finished = chunk.done ?? false;
    if (chunk.done) return chunk;
    const bytes = typeof chunk.value === "string" ? UTF_8.encode(chunk.value) : chunk.value;
    // In chunked coding, an empty chunk is the end.
    return bytes.length > 0 ? { value: bytes } : next();
  }
  return cursor(next, close);
}
