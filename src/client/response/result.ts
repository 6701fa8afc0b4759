import type { Codecs } from "../../codec/codecs.js";
import { findError, type Output } from "../../endpoint/definition.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { ClientResponse } from "../../endpoint/shared/client-interceptor.js";
import { outputReader } from "../../endpoint/wire/slots.js";
import { blame } from "../error.js";
import type { Lifetime } from "../sending/lifetime.js";
import { forCaller } from "../socket/connection.js";
import type { AnyCallResult } from "../unwrap.js";
import { Received } from "./received.js";
import { mayBeRefusal, throwIfRefusal, undeclaredStatus } from "./undeclared.js";

/** From a response to the result that the endpoint declares for it. Throws a `ClientError` for any other. */
export function resultReader(
  endpoint: AnyEndpoint,
  codecs: Codecs,
): (response: ClientResponse, lifetime: Lifetime) => Promise<AnyCallResult> {
  const { method, successes, errors } = endpoint.definition;
  const compile = (ok: boolean) => (output: Output) => {
    const slots = output.slots.filter(({ part }) => part.in !== "body" || method !== "HEAD");
    return { ok, status: output.status, read: outputReader({ ...output, slots }, codecs) };
  };
  const declaredSuccesses = new Map(successes.map(compile(true)).map((success) => [success.status, success]));
  const declaredErrors = errors.map(compile(false));

  return async (response, lifetime) => {
    const { status } = response;
    const received = new Received(response, lifetime);
    try {
      if (mayBeRefusal(response)) await throwIfRefusal(endpoint, response, received);
      const declared = declaredSuccesses.get(status) ?? findError(declaredErrors, status);
      if (!declared) throw await undeclaredStatus(endpoint, response, received);
      const value = await declared.read(received);
      received.release();
      return resultOf(declared.ok, response.channel ? forCaller(value, endpoint) : value, response);
    } catch (error) {
      response.discard();
      lifetime.handedOver = false;
      throw blame(error, endpoint, response);
    }
  };
}

const RESPONSE = Symbol();

// Most callers never look at the headers, and a `Headers` costs more than the rest of a small call.
// One getter serves all results, or V8 would give each a shape of its own.
const LAZY_HEADERS = {
  enumerable: true,
  get(this: { [RESPONSE]: ClientResponse }) {
    return this[RESPONSE].headers;
  },
};

function resultOf(ok: boolean, value: unknown, response: ClientResponse): AnyCallResult {
  const { status } = response;
  const result = ok ? { ok, status, value } : { ok, status, error: value };
  Object.defineProperty(result, RESPONSE, { value: response });
  // TypeScript doesn't see the member that this adds.
  return Object.defineProperty(result, "headers", LAZY_HEADERS) as AnyCallResult;
}
