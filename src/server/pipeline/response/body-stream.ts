import { Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { open } from "../../../endpoint/bodies/lazy.js";
import type { ServerResponse } from "../../../endpoint/shared/interceptor.js";
import type { ServerExchange } from "../exchange.js";
import { closeAtEnd } from "./lazy-body.js";

/** A producer that never waits, with a client that keeps up, would otherwise hold the event loop. */
const CHUNKS_PER_TURN = 256;

/** A stream that reads the body as fast as it is written out. A body that isn't whole breaks the response off. */
export function streamOf(
  body: AsyncIterable<string | Uint8Array> | Blob,
  headers: ServerResponse["headers"],
  exchange: ServerExchange,
): Readable {
  const chunks = open(body instanceof Blob ? body.stream() : body);
  const length = headers["content-length"] === undefined ? undefined : Number(headers["content-length"]);
  let [count, size, over] = [0, 0, false];
  let last: string | Uint8Array | undefined;

  async function pull(): Promise<void> {
    if (++count % CHUNKS_PER_TURN === 0) await nextTurn();
    const item = await chunks.next();
    if (over) return;
    if (item.done) return finish();
    if (item.value.length === 0) return read();
    if (length !== undefined && (size += Buffer.byteLength(item.value)) > length) throw wrongLength(length);
    // With these bytes the response would look whole, so they wait until the producer has no more.
    if (size === length) {
      last = item.value;
      return read();
    }
    stream.push(item.value);
  }

  function finish(): void {
    if (length !== undefined && size < length) throw wrongLength(length);
    // A producer that returns because it was told to stop looks just like one that has no more.
    if (length === undefined && exchange.interrupted) throw exchange.signal.reason;
    if (last) stream.push(last);
    end();
  }

  function end(): void {
    if (!over) stream.push(null);
    over = true;
  }

  function breakOff(error: unknown): void {
    if (over) return;
    over = true;
    exchange.bodyFailed(error);
    // A turn later, so that what was already produced is written first.
    setImmediate(() => exchange.host.breakOff());
  }

  const read = () => void pull().catch(breakOff);
  const stream = new Readable({ read });
  exchange.onEnd(() => (over = true));
  closeAtEnd(chunks, exchange);
  // A body of known length is a call under way, and is left to finish.
  if (length === undefined) {
    exchange.onShutdown(() => {
      exchange.host.retire();
      // Events have no last one, and their client reconnects.
      if (String(headers["content-type"]).startsWith("text/event-stream")) end();
    });
  }
  return stream;
}

const wrongLength = (length: number) =>
  new Error(`The body doesn't have its Content-Length of ${length} bytes`);
