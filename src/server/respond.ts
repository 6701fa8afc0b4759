import { validateHeaderName, validateHeaderValue } from "node:http";
import type { ServerResponse } from "../endpoint/interceptor.js";
import type { Limits } from "../endpoint/limits.js";
import type { Upgrade } from "../endpoint/message.js";
import type { ServerExchange } from "./exchange.js";
import { streamOf } from "./lazy-body.js";
import { Refusal } from "./refusal.js";

/** Hands the final response to the framework. */
export function respond(response: ServerResponse, exchange: ServerExchange, limits: Limits): void {
  const { link } = exchange;
  const { body } = response;
  exchange.headersSent(response);
  if (typeof body !== "object" || body instanceof Uint8Array) {
    link.send(response, body);
  } else if ("converse" in body) {
    converse(body, response, exchange, limits);
  } else {
    if (body instanceof Blob) response.headers["content-length"] = String(body.size);
    const stream = streamOf(body, exchange);
    link.send(response, link.method === "HEAD" || exchange.ended ? undefined : stream);
  }
}

// RFC 6455, section 7.4.1.
const INTERNAL_ERROR = 1011;

function converse(
  upgrade: Upgrade,
  response: ServerResponse,
  exchange: ServerExchange,
  limits: Limits,
): void {
  exchange.link.upgrade(response, limits.messageBytes, (channel) => {
    upgrade.converse(channel, limits).catch((error: unknown) => {
      // A message that doesn't fit, or a lost connection, has already closed the socket.
      if (!(error instanceof Refusal)) exchange.bodyFailed(error);
      channel.close(INTERNAL_ERROR);
    });
  });
}

/** Throws for a response that can't be written, while there is still time to answer 500. */
export function checkResponse(response: ServerResponse, interceptor: string): ServerResponse {
  if (!(response?.status >= 101 && response.status < 600) || !response.headers) {
    throw new TypeError(
      `The interceptor "${interceptor}" gave no response. Return next(), or { status, headers, body }.`,
    );
  }
  for (const [name, value] of Object.entries(response.headers)) {
    validateHeaderName(name);
    validateHeaderValue(name, String(value));
  }
  return response;
}
