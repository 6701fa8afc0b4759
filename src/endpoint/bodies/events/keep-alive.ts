import { type Cursor, cursor } from "../lazy.js";

/** Passes events on, and gives a comment whenever none has come for `idleMs`. */
export function keptAlive(events: Cursor<string>, idleMs: number): Cursor<string> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let awaited: Promise<IteratorResult<string>> | undefined;
  let arrived = false;
  let wake = () => {};
  const arrive = () => {
    arrived = true;
    wake();
  };
  const next = async () => {
    if (!awaited) {
      arrived = false;
      awaited = events.next();
      // Not `Promise.race`, which would add a reaction to the awaited event at every comment.
      awaited.then(arrive, arrive);
    }
    if (!arrived) {
      await new Promise<void>((resolve) => {
        timer = setTimeout((wake = resolve), idleMs);
        // It is the connection that keeps a process alive.
        timer.unref?.();
      });
    }
    clearTimeout(timer);
    if (!arrived) return { value: ": keep-alive\n\n" };
    const event = awaited;
    awaited = undefined;
    return event;
  };
  return cursor(next, () => {
    clearTimeout(timer);
    return events.return();
  });
}
