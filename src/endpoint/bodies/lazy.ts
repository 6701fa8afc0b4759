import type { Awaitable } from "../../codec/awaitable.js";
import { Mismatch } from "../../codec/mismatch.js";
import type { Content } from "../wire/message.js";

// An async generator queues `return()` behind a pending `next()`, and ignores it before the first.
// These iterators pass it on at once, so that a source is released however it is left.

/** What a sender may give for a stream. */
export type Source<T> = AsyncIterable<T> | Iterable<T>;

/** An iterator that can always be closed. */
export interface Cursor<T> extends AsyncIterableIterator<T> {
  return(): Promise<IteratorResult<T>>;
}

export const DONE: IteratorReturnResult<undefined> = { done: true, value: undefined };

export function cursor<T>(next: () => Promise<IteratorResult<T>>, close: () => unknown): Cursor<T> {
  return {
    next,
    async return() {
      await close();
      return DONE;
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

/** Not `instanceof`: React Native has no such global, and a polyfill's stream is of another class. */
export const isWebStream = <T>(value: object): value is ReadableStream<T> => "getReader" in value;

export function open<T>(source: Source<T>): Cursor<T> {
  if (isWebStream<T>(source)) {
    const reader = source.getReader();
    return cursor(
      () => reader.read() as Promise<IteratorResult<T>>,
      () => reader.cancel(),
    );
  }
  const stream = source as { destroy?(): void; on?(event: "error", listener: () => void): void };
  // A Node stream that fails before its first read would end the process. Its iterator throws the error too.
  stream.on?.("error", () => {});
  const iterator =
    Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  return cursor(
    async () => iterator.next(),
    () => {
      // A Node stream's iterator is a generator.
      stream.destroy?.();
      return iterator.return?.();
    },
  );
}

/** A sender's value as a source. A string or an array of bytes is iterable, but is no stream. */
export function checkSource(value: unknown): Source<unknown> {
  const iterable =
    typeof value === "object" &&
    value !== null &&
    (Symbol.asyncIterator in value || Symbol.iterator in value || isWebStream(value));
  if (iterable && !ArrayBuffer.isView(value)) return value as Source<unknown>;
  throw new Mismatch("Expected an async iterable");
}

/** Maps each item. If the mapping throws, the source is closed. */
export function mapItems<T, U>(source: Source<T>, map: (item: T, index: number) => Awaitable<U>): Cursor<U> {
  const items = open(source);
  let index = 0;
  const next = async () => {
    const item = await items.next();
    try {
      return item.done ? DONE : { value: await map(item.value, index++) };
    } catch (error) {
      await items.return();
      throw error;
    }
  };
  return cursor(next, () => items.return());
}

/** Runs a generator over a body's chunks, and closes the body when the result is closed or fails. */
export function readLazily<T>(
  content: Content,
  generate: (chunks: AsyncIterable<Uint8Array>) => AsyncIterator<T>,
): Cursor<T> {
  const chunks = open(content.chunks());
  const results = generate(chunks);
  const next = () =>
    results.next().catch(async (error: unknown) => {
      await chunks.return();
      throw error instanceof Mismatch ? content.blame(error) : error;
    });
  return cursor(next, () => chunks.return());
}

/** Runs a step for one item of a stream, so that its errors point into the stream as into an array. */
export async function atIndex<T>(index: number, step: () => Awaitable<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    if (!(error instanceof Mismatch)) throw error;
    throw new Mismatch(
      error.issues.map(({ pointer, message }) => ({ pointer: `/${index}${pointer}`, message })),
      error.kind,
    );
  }
}

export function toReadableStream(chunks: Source<Uint8Array>): ReadableStream<Uint8Array> {
  const items = open(chunks);
  return new ReadableStream(
    {
      async pull(controller) {
        const item = await items.next();
        if (item.done) controller.close();
        else controller.enqueue(item.value);
      },
      async cancel() {
        await items.return();
      },
    },
    { highWaterMark: 0 },
  );
}
