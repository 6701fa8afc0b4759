import { validateHeaderName, validateHeaderValue } from "node:http";
import type { Limits } from "../../../endpoint/limits.js";
import type { ServerResponse } from "../../../endpoint/shared/interceptor.js";
import type { Upgrade } from "../../../endpoint/wire/message.js";
import type { ServerExchange } from "../exchange.js";
import { Refusal } from "../refusal.js";
import { streamOf } from "./body-stream.js";

/** Hands the final response to the framework. It never throws. */
export function respond(response: ServerResponse, exchange: ServerExchange, limits: Limits): void {
  exchange.headersSent(response);
  try {
    send(response, exchange, limits);
  } catch (error) {
    exchange.bodyFailed(error);
    try {
      send(exchange.answer(new Refusal("internal-error")), exchange, limits);
    } catch {
      exchange.host.breakOff();
    }
  }
}

function send(response: ServerResponse, exchange: ServerExchange, limits: Limits): void {
  const { host } = exchange;
  const { body } = response;
  if (typeof body !== "object" || body instanceof Uint8Array) {
    host.send(response, body);
  } else if ("converse" in body) {
    converse(body, response, exchange, limits);
  } else {
    if (body instanceof Blob) response.headers["content-length"] = String(body.size);
    const stream = streamOf(body, response.headers, exchange);
    host.send(response, host.method === "HEAD" || exchange.ended ? undefined : stream);
  }
}

// RFC 6455, section 7.4.1.
const GOING_AWAY = 1001;
const INTERNAL_ERROR = 1011;

function converse(
  upgrade: Upgrade,
  response: ServerResponse,
  exchange: ServerExchange,
  limits: Limits,
): void {
  exchange.host.upgrade(response, limits.messageBytes, (channel) => {
    upgrade.converse(channel, limits).catch((error: unknown) => {
      // A message that doesn't fit, or a lost connection, has already closed the socket.
      if (!(error instanceof Refusal)) exchange.bodyFailed(error);
      channel.close(INTERNAL_ERROR);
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
  for (const [name, value] of Object.entries(response.headers)) {
    validateHeaderName(name);
    validateHeaderValue(name, String(value));
  }
  return response;
}

function isPayload(body: unknown): boolean {
  if (typeof body !== "object" || body === null) return body === undefined || typeof body === "string";
  return (
    body instanceof Uint8Array || body instanceof Blob || Symbol.asyncIterator in body || "converse" in body
  );
}
