import { util } from "zod/v4/core";
import { isLazy } from "../../client/request/upload.js";
import type { Connection } from "../../endpoint/bodies/web-socket.js";

const MAX_ITEMS = 100;

/**
 * Reads the stream or the WebSocket in a response's value, if it has one, until it ends, has given enough or
 * `ms` have passed. Throws what reading throws. The caller then aborts it.
 */
export async function listen(
  value: unknown,
  messages: readonly unknown[] | undefined,
  ms: number,
): Promise<void> {
  const stream = (util.isPlainObject(value) ? [value, ...Object.values(value)] : [value]).find(isLazy);
  if (!stream) return;
  let timer: NodeJS.Timeout | undefined;
  try {
    await Promise.race([read(stream, messages), new Promise((resolve) => (timer = setTimeout(resolve, ms)))]);
  } finally {
    clearTimeout(timer);
  }
}

async function read(stream: AsyncIterable<unknown>, messages: readonly unknown[] | undefined): Promise<void> {
  if (messages && "sendAll" in stream) await (stream as Connection<unknown, unknown>).sendAll(messages);
  let count = 0;
  for await (const _ of stream) if (++count >= MAX_ITEMS) break;
}
