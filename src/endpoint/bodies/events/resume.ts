import { type Cursor, cursor, DONE, open } from "../lazy.js";
import type { EventReading, Progress, Reconnection, ServerEvent } from "./event.js";

/** One stream of events over as many connections as it takes. */
export function resumed(first: EventReading, reconnection: Reconnection): Cursor<ServerEvent<unknown>> {
  let events: EventReading | undefined = first;
  let progress: Progress = {};
  let failures = 0;
  let closed = false;

  async function* all(): AsyncGenerator<ServerEvent<unknown>> {
    while (events) {
      const openedAt = performance.now();
      let failure: unknown;
      try {
        for await (const event of events) {
          failures = 0;
          yield event;
        }
      } catch (error) {
        failure = error;
      }
      progress = { ...progress, interrupted: false, ...events["~progress"] };
      const canResume = reconnection.idempotent || progress.lastEventId;
      if (!(canResume && (progress.interrupted || reconnection.mayPass(failure)))) {
        if (failure) throw failure;
        return;
      }
      if (performance.now() - openedAt > reconnection.steadyMs) failures = 0;
      events = await reopen(failure);
    }
  }

  async function reopen(cause: unknown): Promise<EventReading | undefined> {
    for (let failure = cause; ; ) {
      await reconnection.wait(progress, ++failures, failure);
      try {
        return await reconnection.open(progress);
      } catch (error) {
        if (!reconnection.mayPass(error)) throw error;
        failure = error;
      }
    }
  }

  const generator = all();
  const next = async () => {
    try {
      const item = closed ? DONE : await generator.next();
      if (item.done) reconnection.close();
      return item;
    } catch (error) {
      reconnection.close();
      if (closed) return DONE;
      throw error;
    }
  };
  return cursor(next, () => {
    closed = true;
    reconnection.close();
    return events && open(events).return();
  });
}
