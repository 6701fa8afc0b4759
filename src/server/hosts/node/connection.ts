import { IncomingMessage, type ServerResponse } from "node:http";
import { Http2ServerRequest, type ServerHttp2Stream } from "node:http2";
import type { Socket } from "node:net";

// What Node's request and response really say about a connection, under HTTP/1 and HTTP/2.

export function hasNoBody(request: IncomingMessage): boolean {
  const length = request.headers["content-length"];
  if (length !== undefined) return length === "0";
  if (request instanceof Http2ServerRequest) return request.stream.endAfterHeaders;
  const { "transfer-encoding": coding, "content-type": type } = request.headers;
  // Fastify's `inject` gives a streamed body no framing, so only its type tells of it.
  return coding === undefined && (type === undefined || request instanceof IncomingMessage);
}

/** A request's body, if all of it waits in the stream's buffer. That spares it the listeners and the timer. */
export function takeBuffered(request: IncomingMessage): Buffer | undefined {
  const { readableLength } = request;
  const whole = readableLength > 0 && readableLength === Number(request.headers["content-length"]);
  // A hook that listens must have heard the end too, by the time that the logic runs.
  const shared = request.readableFlowing !== null || request.readableEncoding;
  if (!whole || shared || request.destroyed) return undefined;
  const body: Buffer = request.read(readableLength);
  // So that it still ends.
  request.resume();
  return body;
}

/** Fastify's `onResponse` misses a client that leaves, and its `request.signal` also aborts for one that stays. */
export function watchResponse(
  request: IncomingMessage,
  response: ServerResponse,
  onClose: (finished: boolean) => void,
): void {
  if (request instanceof Http2ServerRequest) return watchStream(request.stream, response, onClose);
  // A response to Fastify's `inject` has no connection, and never counts as written.
  const injected = !(request instanceof IncomingMessage);
  const { socket } = request;
  const close = () =>
    onClose(injected ? response.writableEnded : response.writableFinished && !socket.errored);
  if (response.closed || socket.destroyed) return close();
  response.on("close", close);
  if (response.socket) return;
  // A response that waits behind another on its connection hears nothing when that closes.
  const abandon = () => onClose(false);
  socket.setMaxListeners(0).once("close", abandon);
  response.once("socket", () => socket.off("close", abandon));
}

function watchStream(
  stream: ServerHttp2Stream,
  response: ServerResponse,
  onClose: (finished: boolean) => void,
): void {
  const close = () =>
    onClose(response.writableEnded && stream.writableFinished && !stream.aborted && !stream.rstCode);
  if (stream.destroyed) return close();
  // After a reset with no error code, Node waits for ever for the writes that are under way.
  const release = () => stream.closed && (stream.aborted || !stream.writableFinished) && stream.destroy();
  stream.on("close", close).on("aborted", release).on("end", release);
  release();
}

export function closeAfter(request: IncomingMessage, response: ServerResponse): void {
  // An HTTP/2 connection is told as a whole, with GOAWAY.
  if (request.httpVersionMajor === 2) return;
  if (response.headersSent) response.once("finish", () => request.socket.destroySoon?.());
  else response.setHeader("connection", "close");
}

/** Closes a connection. A body of unknown length ends with a plain close under HTTP/1.0, so this resets it. */
export function cut(socket: Socket): void {
  // TLS has its own mark for an orderly end, and a pipe has no reset.
  if (socket.remotePort && socket.writable && !("encrypted" in socket)) socket.resetAndDestroy();
  else socket.destroy();
}
