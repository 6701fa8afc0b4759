import { cursor, open } from "../../../endpoint/bodies/lazy.js";
import type { ServerResponse } from "../../../endpoint/shared/interceptor.js";
import type { Upgrade } from "../../../endpoint/wire/message.js";
import type { ServerExchange } from "../exchange.js";

/**
 * A lazy body runs after its logic has returned. This keeps it in the logic's async context, so that
 * its spans have a parent, and closes it when the exchange ends, whether or not it was ever sent.
 */
export function adoptLazyBody(response: ServerResponse, exchange: ServerExchange): void {
  const { body } = response;
  if (typeof body !== "object" || body instanceof Uint8Array || body instanceof Blob) return;
  const inContext = exchange.server.setup.platform.keepContext();
  if ("converse" in body) {
    const converse: Upgrade["converse"] = (channel, limits) =>
      inContext(() => body.converse(channel, limits));
    response.body = { converse };
    return;
  }
  const chunks = open(body);
  const bound = cursor(
    () => inContext(() => chunks.next()),
    () => inContext(() => chunks.return()),
  );
  closeAtEnd(bound, exchange);
  response.body = bound;
}

export function closeAtEnd(chunks: { return(): Promise<unknown> }, exchange: ServerExchange): void {
  exchange.onEnd(() => {
    const closing = chunks
      .return()
      .catch((error: unknown) =>
        exchange.log.debug({ err: error }, "The response's body threw as it was closed"),
      );
    exchange.host.keepAlive?.(closing);
  });
}
