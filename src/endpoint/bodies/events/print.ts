import { Mismatch } from "../../../codec/mismatch.js";
import { type Cursor, cursor, DONE } from "../lazy.js";
import type { ServerEvent } from "./event.js";

// A browser ignores an id that holds NUL.
export const isOneLine = (text: unknown = ""): boolean =>
  typeof text === "string" && !/[\r\n]/.test(text) && !text.includes("\0");

/** The data must be one line already, as JSON is. */
export function printEvent({ id, event, retry, data }: ServerEvent<string>): string {
  if (!(isOneLine(id) && isOneLine(event)))
    throw new Mismatch("An event's id and name must each be one line of text");
  if (retry !== undefined && !(Number.isSafeInteger(retry) && retry >= 0))
    throw new Mismatch("An event's retry must be a whole number");
  const lines = Object.entries({ id, event, retry, data }).map(([name, value]) =>
    value === undefined ? "" : `${name}: ${value}\n`,
  );
  return `${lines.join("")}\n`;
}

/** Adds a last event to a stream that comes to its own end, and none to one that is closed early. */
export function endingWith(events: Cursor<string>, last: string): Cursor<string> {
  let over = false;
  const next = async () => {
    const event = over ? DONE : await events.next();
    if (!event.done || over) return event;
    over = true;
    return { value: last };
  };
  return cursor(next, () => {
    over = true;
    return events.return();
  });
}
