import { type ParseContextInternal, util } from "zod/v4/core";
import { type Awaitable, after } from "./awaitable.js";
import { MAX_ISSUES } from "./mismatch.js";
import { type Payload, reject } from "./rewrite.js";
import type { Schema } from "./schema.js";

// zod starts the async refinements of all items at once, and a megabyte of items then runs out of memory.
// Here an item is postponed while too many others wait, and its collection finishes it afterwards.

const MAX_WAITING = 1000;

/** One parse shares one context. */
type Context = ParseContextInternal & { waiting?: number; postponed?: boolean };

/** Keeps an item's place. The item has `started` if only its result is postponed. */
class Postponed {
  readonly value: unknown;
  readonly started: Promise<Payload> | undefined;

  constructor(value: unknown, started?: Promise<Payload>) {
    this.value = value;
    this.started = started;
    // `finishPostponed` may come to it only after it has failed.
    started?.catch(() => {});
  }
}

const isBusy = (context: Context) => (context.waiting ?? 0) >= MAX_WAITING;

/** The collection never sees a promise. zod 4.6 would put all of a tuple's async rest at one index. */
export function runOrPostpone(item: Schema, payload: Payload, context: Context): Payload {
  const { value } = payload;
  const result = isBusy(context) ? undefined : counted(item._zod.run(payload, context), context);
  if (result && !(result instanceof Promise)) return result;
  context.postponed = true;
  return { value: new Postponed(value, result), issues: [] };
}

function counted(result: Awaitable<Payload>, context: Context): Awaitable<Payload> {
  if (!(result instanceof Promise)) return result;
  const count = (change: number) => (context.waiting = (context.waiting ?? 0) + change);
  count(1);
  return result.then((settled) => {
    count(-1);
    return settled;
  });
}

/** Runs the items that a collection has postponed, a batch at a time, and puts each in its place. */
export function finishPostponed(
  item: Schema,
  started: Awaitable<Payload>,
  context: Context,
): Awaitable<Payload> {
  if (!context.postponed) return started;
  return after(started, async (payload) => {
    const items = Object(payload.value) as Record<PropertyKey, unknown>;
    const batch: Promise<void>[] = [];
    for (const key of Array.isArray(items) ? items.keys() : Object.keys(items)) {
      const held = items[key];
      if (!(held instanceof Postponed)) continue;
      if (!held.started && batch.length > 0 && isBusy(context)) await Promise.all(batch.splice(0));
      if (payload.issues.length >= MAX_ISSUES) {
        reject(payload, "Not checked");
        break;
      }
      const result =
        held.started ?? counted(item._zod.run({ value: held.value, issues: [] }, context), context);
      const placed = after(result, ({ value, issues }) => {
        items[key] = value;
        payload.issues.push(...util.prefixIssues(key, issues));
      });
      if (placed instanceof Promise) batch.push(placed);
    }
    await Promise.all(batch);
    return payload;
  });
}
