import type { ServerResponse } from "../../../endpoint/shared/interceptor.js";
import type { Upgrade } from "../../../endpoint/wire/message.js";
import type { ServerExchange } from "../exchange.js";
import { INTERNAL_ERROR, Refusal } from "../refusal.js";
import { checkHeader } from "./headers.js";
import { outgoingBody } from "./outgoing-body.js";

/** Hands the final response to the host. It never throws. */
export function respond(response: ServerResponse, exchange: ServerExchange): void {
  try {
    send(response, exchange);
  } catch (error) {
    exchange.bodyFailed(error);
    try {
      send(exchange.answer(INTERNAL_ERROR), exchange);
    } catch {
      exchange.host.breakOff();
    }
  }
}

function send(response: ServerResponse, exchange: ServerExchange): void {
  const { host } = exchange;
  exchange.sending(response);
  const { body } = response;
  if (typeof body !== "object" || body instanceof Uint8Array) {
    host.send(response, body);
  } else if ("converse" in body) {
    converse(body, response, exchange);
  } else {
    if (body instanceof Blob) response.headers["content-length"] = String(body.size);
    const outgoing = outgoingBody(body, response.headers, exchange);
    host.send(response, host.method === "HEAD" || exchange.ended ? undefined : outgoing);
  }
}

// RFC 6455, section 7.4.1.
const GOING_AWAY = 1001;
const SERVER_ERROR = 1011;

function converse(upgrade: Upgrade, response: ServerResponse, exchange: ServerExchange): void {
  const { host, limits } = exchange;
  if (!host.handshake) return host.breakOff();
  host.handshake.complete(response, limits.messageBytes, (channel) => {
    upgrade.converse(channel, limits).catch((error: unknown) => {
      // A message that doesn't fit, or a lost connection, has already closed the socket.
      if (!(error instanceof Refusal)) exchange.bodyFailed(error);
      channel.close(SERVER_ERROR);
    });
    exchange.onShutdown(() => channel.close(GOING_AWAY, "The server is shutting down"));
  });
}

/** Throws for a response that can't be written, while there is still time to answer 500. */
export function checkResponse(response: ServerResponse, interceptor: string): ServerResponse {
  if (!(response?.status >= 101 && response.status < 600) || !response.headers) {
    throw new TypeError(
      `The interceptor "${interceptor}" gave no response. Return next(), or { status, headers, body }.`,
    );
  }
  if (!isPayload(response.body)) {
    throw new TypeError(
      `The interceptor "${interceptor}" gave a body that can't be sent. Give text, bytes or an async iterable.`,
    );
  }
  for (const [name, value] of Object.entries(response.headers)) checkHeader(name, value);
  return response;
}

function isPayload(body: unknown): boolean {
  if (typeof body !== "object" || body === null) return body === undefined || typeof body === "string";
  return (
    body instanceof Uint8Array || body instanceof Blob || Symbol.asyncIterator in body || "converse" in body
  );
}
