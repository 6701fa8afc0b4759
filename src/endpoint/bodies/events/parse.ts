import { createParser } from "eventsource-parser";
import { SHUTDOWN_COMMENT } from "../../wire/message.js";
import { decodeChunks } from "../charset.js";
import { itemTooLarge } from "../json-item.js";
import type { Progress, ServerEvent } from "./event.js";

/**
 * Reads an event stream (HTML standard, section 9.2.6), and notes in `progress` how far it has come.
 * An event with no data is passed over, and its id and retry go to the next one.
 */
export async function* parseEvents(
  chunks: AsyncIterable<Uint8Array>,
  limit: number,
  progress: Progress,
): AsyncGenerator<ServerEvent<string>> {
  const ready: ServerEvent<string>[] = [];
  let carried: Pick<ServerEvent<string>, "id" | "retry"> = {};
  let stopping = false;
  const parser = createParser({
    onEvent({ data: padded, id, event }) {
      const data = padded.trim();
      if (data.length > limit) throw itemTooLarge(limit);
      if (id !== undefined) progress.lastEventId = carried.id = id;
      if (!data) return;
      stopping = false;
      ready.push({ data, ...carried, ...(event && { event }) });
      carried = {};
    },
    onRetry: (ms) => (progress.retryMs = carried.retry = ms),
    onComment: (text) => (stopping ||= text === SHUTDOWN_COMMENT),
    maxBufferSize: limit,
    onError(error) {
      if (error.type === "max-buffer-size-exceeded") throw itemTooLarge(limit);
    },
  });
  const prepare = preparer();
  for await (const text of decodeChunks(chunks, undefined)) {
    parser.feed(prepare(text));
    yield* ready.splice(0);
  }
  progress.interrupted = stopping;
}

/**
 * Works round two habits of the parser. It holds a last CR back in case an LF follows, so every line
 * is made to end in LF. It forgets the id of an event with no data, so every event gets an empty line of data.
 */
function preparer(): (text: string) => string {
  let last = "\n";
  return (text) => {
    // The character before the text tells whether its first LF ends a line, a blank line or a CRLF.
    const joined = last + text;
    last = joined.slice(-1);
    return joined
      .replace(/\r\n?/g, "\n")
      .replace(/\n(?=\n)/g, "\ndata\n")
      .slice(1);
  };
}
