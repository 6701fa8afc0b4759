import type { IncomingMessage, ServerResponse } from "node:http";
import { Http2ServerRequest } from "node:http2";

// What Node's request and response really say about a connection, under HTTP/1 and HTTP/2.

export function hasNoBody(request: IncomingMessage): boolean {
  const length = request.headers["content-length"];
  if (length !== undefined) return length === "0";
  return request instanceof Http2ServerRequest
    ? request.stream.endAfterHeaders
    : request.headers["transfer-encoding"] === undefined;
}

/** Fastify's `onResponse` misses a client that leaves, and its `request.signal` also aborts for one that stays. */
export function watchResponse(
  request: IncomingMessage,
  response: ServerResponse,
  onClose: (finished: boolean) => void,
): void {
  if (request instanceof Http2ServerRequest) {
    const { stream } = request;
    const close = () => onClose(response.writableEnded && !stream.aborted && !stream.rstCode);
    if (stream.destroyed) close();
    else stream.once("close", close);
    return;
  }
  const { socket } = request;
  const close = () => onClose(response.writableFinished && !socket.errored);
  if (response.closed || socket.destroyed) return close();
  response.on("close", close);
  if (response.socket) return;
  // A response that waits behind another on its connection hears nothing when that closes.
  const abandon = () => onClose(false);
  socket.setMaxListeners(0).once("close", abandon);
  response.once("socket", () => socket.off("close", abandon));
}

/** How long a client may go on sending a body that has already been answered. */
const LINGER_MS = 5000;

/**
 * Closing on a client that is still sending resets the connection, and it may never see the answer
 * (RFC 9112, section 9.6). So Node throws the rest of the body away, and this bounds for how long.
 */
export function drainLater(request: IncomingMessage, response: ServerResponse): void {
  response.once("close", () => {
    if (request.complete || request instanceof Http2ServerRequest || request.socket.destroyed) return;
    const timer = setTimeout(() => request.complete || request.socket.destroy(), LINGER_MS).unref();
    request.once("close", () => clearTimeout(timer));
  });
}
