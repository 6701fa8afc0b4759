import type { Awaitable } from "../../../codec/awaitable.js";
import type { Codecs } from "../../../codec/codecs.js";
import { bodyOf, findError, type Output } from "../../../endpoint/definition.js";
import type { AnyEndpoint } from "../../../endpoint/endpoint.js";
import { TapirError } from "../../../endpoint/error.js";
import type { ServerResponse } from "../../../endpoint/shared/interceptor.js";
import type { AnyResult } from "../../../endpoint/shared/result.js";
import type { Outgoing } from "../../../endpoint/wire/message.js";
import { MessageMismatch, slotsWriter } from "../../../endpoint/wire/slots.js";
import type { ServerExchange } from "../exchange.js";
import { preferredIndex } from "../request/negotiation.js";
import { challengeOf } from "../request/security.js";
import { adoptLazyBody } from "./lazy-body.js";

type Encode = (status: number, value: unknown, exchange: ServerExchange) => Awaitable<ServerResponse>;

/** From a result to its response. A result that the endpoint doesn't declare throws. */
export function compileOutputs(
  endpoint: AnyEndpoint,
  codecs: Codecs,
): (result: AnyResult, exchange: ServerExchange) => Awaitable<ServerResponse> {
  const compile = (output: Output) => ({
    status: output.status,
    encode: compileOutput(endpoint, output, codecs),
  });
  const successes = endpoint.definition.successes.map(compile);
  const errors = endpoint.definition.errors.map(compile);
  return (result, exchange) => {
    if (result?.ok === true) {
      const success =
        result.status === undefined ? successes[0] : successes.find(({ status }) => status === result.status);
      if (success) return success.encode(success.status as number, result.value, exchange);
    } else if (result?.ok === false) {
      const error = findError(errors, result.status);
      if (error) return error.encode(result.status, result.error, exchange);
    } else {
      throw invalidResult(endpoint, "gave no result. Return ok(…) or fail(…).");
    }
    throw invalidResult(
      endpoint,
      `gave the status ${result.status}, which it doesn't declare as ${result.ok ? "a success" : "an error"}.`,
    );
  };
}

function compileOutput(endpoint: AnyEndpoint, { slots, record }: Output, codecs: Codecs): Encode {
  const write = slotsWriter(slots, codecs, record);
  const negotiates = (bodyOf(slots)?.formats.length ?? 0) > 1;
  const challenge = challengeOf(endpoint.definition.security);

  const finish = (response: ServerResponse, exchange: ServerExchange) => {
    if (negotiates) response.headers.vary = [response.headers.vary ?? [], "Accept"].flat().join(", ");
    if (response.status === 401 && challenge) response.headers["www-authenticate"] ??= challenge;
    adoptLazyBody(response, exchange);
    return response;
  };
  const reject = (
    error: unknown,
    value: unknown,
    response: ServerResponse,
    exchange: ServerExchange,
  ): never => {
    adoptLazyBody(response, exchange);
    if (!(error instanceof MessageMismatch)) throw error;
    const cause = value instanceof Promise ? "its value is a promise. Await it." : error.message;
    throw invalidResult(endpoint, `gave a ${response.status} that doesn't fit: ${cause}`);
  };

  return (status, value, exchange) => {
    const response: ServerResponse & Outgoing = { status, headers: {}, body: undefined };
    if (negotiates) response.choose = chooserFor(exchange);
    try {
      const pending = write(value, response);
      if (pending)
        return pending.then(
          () => finish(response, exchange),
          (error) => reject(error, value, response, exchange),
        );
    } catch (error) {
      reject(error, value, response, exchange);
    }
    return finish(response, exchange);
  };
}

/** An error that Accept excludes is sent all the same. */
const chooserFor = (exchange: ServerExchange) => (offers: readonly string[]) =>
  Math.max(0, preferredIndex(exchange.host.header("accept"), offers));

const invalidResult = (endpoint: AnyEndpoint, message: string) =>
  new TapirError("INVALID_RESULT", `${endpoint.show()} ${message}`);
