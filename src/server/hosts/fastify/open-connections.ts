import type { Server } from "node:http";
import type { ServerHttp2Session } from "node:http2";
import { Server as NetServer, type Socket } from "node:net";
import { Server as TlsServer } from "node:tls";
import { cut } from "../node/connection.js";

/** The open connections of a server, under any protocol. It costs a request nothing. */
export class OpenConnections {
  readonly #server: Server;
  /** Those that carry HTTP. */
  readonly #sockets = new Set<Socket>();
  /** Under TLS, the TCP sockets beneath them, and those that are still in their handshake. */
  readonly #carriers = new Set<Socket>();
  readonly #sessions = new Set<ServerHttp2Session>();

  constructor(server: Server) {
    this.#server = server;
    const secure = server instanceof TlsServer;
    server.on("connection", (socket) => track(socket, secure ? this.#carriers : this.#sockets));
    server.on("secureConnection", (socket: Socket) => track(socket, this.#sockets));
    server.on("session", (session: ServerHttp2Session) => track(session, this.#sessions));
  }

  get none(): boolean {
    return this.#sockets.size + this.#carriers.size + this.#sessions.size === 0;
  }

  stopAccepting(): void {
    // An HTTP server's own close() would also close the idle connections, with the flaw noted below.
    if (this.#server.listening) NetServer.prototype.close.call(this.#server);
    for (const session of this.#sessions) session.close();
  }

  closeIdle(): void {
    for (const session of this.#sessions) session.close();
    // Such as a browser opens ahead of need.
    for (const socket of this.#sockets) if (socket.bytesRead === 0) socket.destroy();
    if (this.#sockets.size === 0) for (const socket of this.#carriers) socket.destroy();
    // Node takes a connection for idle once its response is handed over, though a slow client is still reading.
    if (![...this.#sockets].some((socket) => socket.writableLength > 0))
      this.#server.closeIdleConnections?.();
  }

  cutAll(): void {
    for (const session of this.#sessions) session.destroy(new Error("The server has shut down"));
    for (const socket of this.#sockets) cut(socket);
    for (const socket of this.#carriers) socket.destroy();
  }
}

function track<T extends Socket | ServerHttp2Session>(item: T, all: Set<T>): void {
  // A socket comes again after an upgrade that was declined.
  if (all.has(item)) return;
  all.add(item);
  item.once("close", () => all.delete(item));
}
