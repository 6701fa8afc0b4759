import { IncomingMessage, type ServerResponse } from "node:http";
import { Http2ServerRequest, type ServerHttp2Stream } from "node:http2";

/** After the response, the rest of a body is read until it pauses for this long, and at most `ROUNDS` times as long. */
const PAUSE_MS = 5000;
const ROUNDS = 6;

/**
 * For a response to a client that may still be sending. Closing on it would reset the connection, and it
 * might never see the answer (RFC 9112, section 9.6). So the rest of the body is thrown away, for a while.
 */
export function linger(request: IncomingMessage, response: ServerResponse): void {
  if (request instanceof Http2ServerRequest) {
    request.stream.once("finish", () => declineRest(request.stream));
    return;
  }
  // One from Fastify's `inject` has no connection.
  if (!(request instanceof IncomingMessage)) return;
  const { socket } = request;
  // How Node closes after the last response of a connection.
  socket.destroySoon = () => {
    socket.end();
    const close = () => socket.end(() => socket.destroy());
    if (request.complete) close();
    else request.once("end", close);
  };
  response.once("finish", () => discardRest(request));
}

function discardRest(request: IncomingMessage): void {
  const { socket } = request;
  // A host's hook may have piped it into a stream that no one reads.
  request.unpipe().resume();
  if (request.complete || socket.destroyed) return;
  let [rounds, read] = [0, socket.bytesRead];
  const timer = setInterval(() => {
    if (request.complete) stop();
    else if (++rounds === ROUNDS || socket.bytesRead === read) socket.destroy();
    read = socket.bytesRead;
  }, PAUSE_MS).unref();
  const stop = () => {
    clearInterval(timer);
    socket.off("close", stop);
  };
  socket.once("close", stop);
  request.once("end", stop);
}

/** RFC 9113, section 8.1: after the whole response, a reset with no error tells the client to stop sending. */
function declineRest(stream: ServerHttp2Stream): void {
  if (stream.closed || stream.destroyed) return;
  if (stream.state.localClose) stream.close();
  else setTimeout(declineRest, 10, stream).unref();
}
