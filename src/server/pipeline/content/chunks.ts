import { type Cursor, cursor, DONE } from "../../../endpoint/bodies/lazy.js";
import { cutShort, type Pump, type Sink } from "./pump.js";

/** A body as an async iterator. It starts at the first read, and the socket is read only as fast as it is. */
export function chunksOf(start: (sink: Sink) => Pump): Cursor<Uint8Array> {
  const queue: Uint8Array[] = [];
  let pump: Pump | undefined;
  let outcome: Error | typeof DONE | undefined;
  let wake = () => {};
  const settle = (how: Error | typeof DONE) => {
    outcome ??= how;
    wake();
  };
  const sink: Sink = {
    data(chunk) {
      queue.push(chunk);
      pump?.pause();
      wake();
    },
    end: () => settle(DONE),
    fail: settle,
  };
  const read = async (): Promise<IteratorResult<Uint8Array>> => {
    if (queue.length === 0 && !outcome) {
      await new Promise<void>((resolve) => {
        wake = resolve;
        if (pump) pump.resume();
        else pump = start(sink);
      });
    }
    const value = queue.shift();
    if (value) return { value };
    if (outcome instanceof Error) throw outcome;
    return DONE;
  };
  // Reads that overlap take their turns.
  let last: Promise<unknown> = Promise.resolve();
  const next = () => {
    const result = last.then(read, read);
    last = result;
    return result;
  };
  return cursor(next, () => {
    pump?.stop();
    queue.length = 0;
    // A reader that is still waiting must not take this for the end of the body.
    settle(cutShort());
  });
}
