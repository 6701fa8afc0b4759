import { AsyncResource } from "node:async_hooks";
import { Readable } from "node:stream";
import { cursor, open } from "../endpoint/bodies/lazy.js";
import type { ServerResponse } from "../endpoint/interceptor.js";
import type { Upgrade } from "../endpoint/message.js";
import type { ServerExchange } from "./exchange.js";

type Chunks = AsyncIterable<string | Uint8Array>;

/**
 * A lazy body runs after its logic has returned. This keeps it in the logic's async context, so that
 * its spans have a parent, and closes it when the exchange ends, whether or not it was ever sent.
 */
export function adoptLazyBody(response: ServerResponse, exchange: ServerExchange): void {
  const { body } = response;
  if (typeof body !== "object" || body instanceof Uint8Array || body instanceof Blob) return;
  const scope = new AsyncResource("tapir-ts:body");
  if ("converse" in body) {
    const converse: Upgrade["converse"] = (channel, limits) =>
      scope.runInAsyncScope(() => body.converse(channel, limits));
    response.body = { converse };
    return;
  }
  const chunks = open(body);
  const bound = cursor(
    () => scope.runInAsyncScope(() => chunks.next()),
    () => scope.runInAsyncScope(() => chunks.return()),
  );
  closeAtEnd(bound, exchange);
  response.body = bound;
}

/** A stream that reads the body as fast as it is written out. If the body throws, the response is broken off. */
export function streamOf(body: Chunks | Blob, exchange: ServerExchange): Readable {
  const chunks = open(body instanceof Blob ? body.stream() : body);
  closeAtEnd(chunks, exchange);
  const pull = async (stream: Readable) => {
    let item = await chunks.next();
    while (!item.done && item.value.length === 0) item = await chunks.next();
    stream.push(item.done ? null : item.value);
  };
  const breakOff = (error: unknown) => {
    if (!exchange.ended) exchange.bodyFailed(error);
    // A turn later, so that what was already produced is written first.
    setImmediate(() => exchange.link.breakOff());
  };
  return new Readable({
    read() {
      pull(this).catch(breakOff);
    },
  });
}

function closeAtEnd(chunks: { return(): Promise<unknown> }, exchange: ServerExchange): void {
  exchange.onEnd(() => {
    chunks
      .return()
      .catch((error: unknown) =>
        exchange.log.debug({ err: error }, "The response's body threw as it was closed"),
      );
  });
}
