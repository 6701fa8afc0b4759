import type { IncomingMessage, Server } from "node:http";
import type { WebSocket } from "@fastify/websocket";
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from "fastify";
import type { ServerResponse } from "../../../endpoint/shared/interceptor.js";
import type { Channel } from "../../../endpoint/wire/message.js";
import type { Handshake } from "../../pipeline/host.js";
import type { Pipeline, Route } from "../../pipeline/pipeline.js";
import { segmentsOf } from "../../pipeline/router.js";
import { handshakesTo } from "./handshakes.js";
import { type Captures, type FastifyHost, HookedHost } from "./host.js";
import { channelOf } from "./socket-channel.js";

const handshakes = new WeakMap<IncomingMessage, SocketHost>();

/** The host of a request that may become a WebSocket. */
class SocketHost extends HookedHost implements Handshake {
  headerLines: string[] = [];
  readonly #proceed: () => void;
  #onOpen: ((socket: WebSocket) => void) | undefined;
  #onClose: ((finished: boolean) => void) | undefined;
  #open = false;

  constructor(request: FastifyRequest, reply: FastifyReply, captures: Captures, proceed: () => void) {
    super(request, reply, captures);
    this.#proceed = proceed;
  }

  /** RFC 6455, section 4.2.1. `ws` would refuse a bad handshake too, but only after the logic had run. */
  get handshake(): Handshake | undefined {
    const { upgrade, "sec-websocket-key": key = "", "sec-websocket-version": version } = this.request.headers;
    const sound =
      this.request.ws &&
      upgrade?.toLowerCase() === "websocket" &&
      version === "13" &&
      /^[+/\da-z]{22}==$/i.test(key);
    return sound ? this : undefined;
  }

  override watch(onClose: (finished: boolean) => void): void {
    this.#onClose = onClose;
    super.watch((finished) => this.#open || onClose(finished));
  }

  complete({ headers }: ServerResponse, messageBytes: number, onOpen: (channel: Channel) => void): void {
    this.headerLines = Object.entries(headers).flatMap(([name, value]) =>
      [value].flat().map((text) => `${name}: ${text}`),
    );
    this.#onOpen = (socket) =>
      onOpen(channelOf(socket, messageBytes, (finished) => this.#onClose?.(finished)));
    handshakes.set(this.request.raw, this);
    this.#proceed();
  }

  opened(socket: WebSocket): void {
    this.#open = true;
    this.#onOpen?.(socket);
  }
}

/** Makes a scope able to upgrade, with the host's @fastify/websocket if it has one. */
export async function enableSockets(
  scope: FastifyInstance,
  { router }: Pipeline,
  routes: readonly Route[],
): Promise<void> {
  if (!scope.hasDecorator("websocketServer")) {
    const maxPayload = Math.max(...routes.map(({ limits }) => limits.messageBytes));
    const isSocket = (url: string) => routes.includes(router.find("GET", segmentsOf(url) ?? [""]) as Route);
    // The plugin only listens to its server.
    const server = handshakesTo(scope.server, isSocket) as Server;
    const { default: plugin } = await import("@fastify/websocket");
    await scope.register(plugin, {
      options: { server, maxPayload: maxPayload < 2 ** 31 ? maxPayload : 0 },
      // `ws` has already sent the close code for a bad frame, which cutting the socket would lose.
      errorHandler: (error, _socket, request) => request.log.debug({ err: error }, "A WebSocket failed"),
    });
  }
  const server = scope.websocketServer;
  if (!server.listeners("headers").includes(addHeaders)) server.on("headers", addHeaders);
}

function addHeaders(lines: string[], request: IncomingMessage): void {
  lines.push(...(handshakes.get(request)?.headerLines ?? []));
}

/** @fastify/websocket upgrades as soon as the handler is reached, so the pipeline runs just before it. */
export function socketRoute(
  options: RouteOptions,
  captures: Captures,
  serve: (host: FastifyHost) => void,
): RouteOptions {
  return {
    ...options,
    preHandler: [
      ...[options.preHandler ?? []].flat(),
      (request, reply, done) => serve(new SocketHost(request, reply, captures, done)),
    ],
    wsHandler: (socket, request) => handshakes.get(request.raw)?.opened(socket),
  };
}
