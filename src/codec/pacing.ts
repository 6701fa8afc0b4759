import { type ParseContextInternal, util } from "zod/v4/core";
import { type Awaitable, after } from "./awaitable.js";
import { MAX_ISSUES } from "./mismatch.js";
import { give, type Payload, reject } from "./rewrite.js";
import type { Schema } from "./schema.js";

// zod starts the async refinements of all items at once, and a megabyte of items then runs out of memory.
// Here an item is postponed while too many others wait, and its collection finishes it afterwards.

const MAX_WAITING = 1000;

/** One parse shares one context. */
type Context = ParseContextInternal & { waiting?: number; postponed?: number };

class Postponed {
  readonly value: unknown;

  constructor(value: unknown) {
    this.value = value;
  }
}

const isBusy = (context: Context) => (context.waiting ?? 0) >= MAX_WAITING;

export function runOrPostpone(item: Schema, payload: Payload, context: Context): Awaitable<Payload> {
  if (!isBusy(context)) return counted(item._zod.run(payload, context), context);
  context.postponed = (context.postponed ?? 0) + 1;
  return give(payload, new Postponed(payload.value));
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
    let batch: Awaitable<void>[] = [];
    for (const key of Array.isArray(items) ? items.keys() : Object.keys(items)) {
      const held = items[key];
      if (!(held instanceof Postponed)) continue;
      if (payload.issues.length >= MAX_ISSUES) {
        await Promise.all(batch);
        return reject(payload, "Not checked");
      }
      const placed = after(
        counted(item._zod.run({ value: held.value, issues: [] }, context), context),
        (result) => {
          items[key] = result.value;
          payload.issues.push(...util.prefixIssues(key, result.issues));
        },
      );
      if (placed) batch.push(placed);
      if (batch.length > 0 && isBusy(context)) {
        await Promise.all(batch);
        batch = [];
      }
    }
    await Promise.all(batch);
    return payload;
  });
}
