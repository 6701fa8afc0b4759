import { EventEmitter } from "node:events";
import type { IncomingMessage, Server, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";

// Once a server has an "upgrade" listener, Node gives it every request with an Upgrade header, and
// stops parsing that connection. A listener that took them all would lose the body of each POST that
// offers h2c, and the handshakes of the host's own sockets.

interface Taker {
  readonly emitter: EventEmitter;
  takes(url: string): boolean;
}

const takersOf = new WeakMap<Server, Taker[]>();

/** Stands in for the server, and emits "upgrade" only for WebSocket handshakes to some of its URLs. */
export function handshakesTo(server: Server, takes: (url: string) => boolean): EventEmitter {
  const emitter = new EventEmitter();
  (takersOf.get(server) ?? listenTo(server)).push({ emitter, takes });
  return emitter;
}

function listenTo(
  server: Server & { shouldUpgradeCallback?: (request: IncomingMessage) => boolean },
): Taker[] {
  const takers: Taker[] = [];
  takersOf.set(server, takers);
  const takerOf = ({ method, url = "", headers }: IncomingMessage) =>
    method === "GET" && headers.upgrade?.toLowerCase() === "websocket"
      ? takers.find((each) => each.takes(url))
      : undefined;
  const hostListens = () => server.listenerCount("upgrade") > 1;

  // Newer Nodes ask first, and serve a refused offer as any other request. Node 26 leaves no other way,
  // since it reads an upgrade's body before `decline` could hand it back.
  const allows = server.shouldUpgradeCallback?.bind(server);
  if (allows)
    server.shouldUpgradeCallback = (request) =>
      allows(request) && (hostListens() || takerOf(request) !== undefined);

  server.on("upgrade", (request, socket, head) => {
    const taker = takerOf(request);
    if (!taker && hostListens()) return;
    const earlier = (request.socket as { _httpMessage?: ServerResponse | null })._httpMessage;
    // Pipelined behind a response that still owns the socket. RFC 9112, section 9.3.2: the client tries again.
    if (earlier) closeAfter(earlier, socket);
    else if (!taker?.emitter.emit("upgrade", request, socket, head)) decline(server, request, socket, head);
  });
  return takers;
}

function closeAfter(response: ServerResponse, socket: Duplex): void {
  const close = () => socket.destroy();
  // Node has taken its own listeners off, so the response would hear of neither a drain nor a client that leaves.
  socket.on("drain", () => response.emit("drain"));
  socket.on("error", close).on("end", close).resume();
  response.once("close", close);
}

/** RFC 9110, section 7.8, lets a server ignore Upgrade. The connection is parsed anew without that header. */
function decline(server: Server, request: IncomingMessage, socket: Duplex, head: Buffer): void {
  const { method, url, httpVersion, rawHeaders } = request;
  const lines = rawHeaders.flatMap((name, at) =>
    at % 2 > 0 || name.toLowerCase() === "upgrade" ? [] : `${name}: ${rawHeaders[at + 1]}\r\n`,
  );
  const start = Buffer.from(`${method} ${url} HTTP/${httpVersion}\r\n${lines.join("")}\r\n`, "latin1");
  socket.unshift(Buffer.concat([start, head]));
  server.emit("encrypted" in socket ? "secureConnection" : "connection", socket);
}
