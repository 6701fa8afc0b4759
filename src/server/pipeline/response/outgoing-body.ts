import { open } from "../../../endpoint/bodies/lazy.js";
import { SHUTDOWN_COMMENT } from "../../../endpoint/wire/message.js";
import type { ServerExchange } from "../exchange.js";
import type { OutgoingBody } from "../host.js";
import type { HeaderRecord } from "./headers.js";
import { closeAtEnd } from "./lazy-body.js";

type Chunk = string | Uint8Array;

/** A producer that never waits, with a client that keeps up, would otherwise hold the event loop. */
const CHUNKS_PER_TURN = 256;

const encoder = new TextEncoder();

/** Reads a lazy body for the host. A body that isn't whole fails, and never just ends. */
export function outgoingBody(
  body: AsyncIterable<Chunk> | Blob,
  headers: HeaderRecord,
  exchange: ServerExchange,
): OutgoingBody {
  const chunks = open<Chunk>(body instanceof Blob ? body.stream() : body);
  const length = headers["content-length"] === undefined ? undefined : Number(headers["content-length"]);
  let [count, size, over] = [0, 0, false];
  /** What is still to be given once the producer is over. */
  let last: Chunk | undefined;
  let waiting: ((chunk: Chunk | undefined) => void) | undefined;

  async function produce(): Promise<Chunk | undefined> {
    for (let completing: Chunk | undefined; !over && !exchange.ended; ) {
      if (++count % CHUNKS_PER_TURN === 0) await exchange.server.setup.platform.nextTurn();
      const item = await chunks.next();
      if (item.done) return finish(completing);
      if (item.value.length === 0) continue;
      if (length === undefined) return item.value;
      const bytes = typeof item.value === "string" ? encoder.encode(item.value) : item.value;
      size += bytes.length;
      if (size < length) return bytes;
      if (size > length) throw wrongLength(length);
      // With these bytes the response would look whole, so they wait until the producer has no more.
      completing = bytes;
    }
    return undefined;
  }

  function finish(completing: Chunk | undefined): Chunk | undefined {
    if (length !== undefined && size < length) throw wrongLength(length);
    // A producer that returns because it was told to stop looks just like one that has no more.
    if (length === undefined && exchange.interrupted) throw exchange.signal.reason;
    over = true;
    return completing;
  }

  function read(): Promise<Chunk | undefined> {
    if (over) return Promise.resolve(takeLast());
    return new Promise((resolve, reject) => {
      waiting = resolve;
      const give = (chunk: Chunk | undefined) => {
        waiting = undefined;
        if (!exchange.ended) resolve(chunk);
      };
      produce().then(give, (error: unknown) => {
        if (over || exchange.ended) return;
        exchange.bodyFailed(error);
        reject(error);
      });
    });
  }

  function takeLast(): Chunk | undefined {
    const chunk = last;
    last = undefined;
    return chunk;
  }

  /** An event stream may never end, so a shutdown ends it. The comment tells the client to reconnect. */
  function endEvents(): void {
    if (over) return;
    over = true;
    last = `: ${SHUTDOWN_COMMENT}\n\n`;
    waiting?.(takeLast());
  }

  closeAtEnd(chunks, exchange);
  // At a shutdown, a body of known length is left to finish.
  if (length === undefined) {
    exchange.onShutdown(() => {
      exchange.host.retire();
      if (String(headers["content-type"]).startsWith("text/event-stream")) endEvents();
    });
  }
  return { read };
}

const wrongLength = (length: number) =>
  new Error(`The body doesn't have its Content-Length of ${length} bytes`);
