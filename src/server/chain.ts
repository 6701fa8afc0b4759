import type { Awaitable } from "../codec/awaitable.js";
import type { Interceptor, ServerResponse } from "../endpoint/interceptor.js";
import type { ServerExchange } from "./exchange.js";
import { checkResponse } from "./respond.js";

/** Gives the response to a request. It never throws. */
export type Handler = (exchange: ServerExchange) => Awaitable<ServerResponse>;

/** Wraps a handler so that the first interceptor is the outermost. One that throws gives a 500 to those outside it. */
export function intercepted(interceptors: readonly Interceptor[], handler: Handler): Handler {
  return interceptors.reduceRight<Handler>(
    (inner, interceptor) => (exchange) => {
      let passed: Promise<ServerResponse> | undefined;
      try {
        const response = interceptor.intercept(exchange, () => (passed = Promise.resolve(inner(exchange))));
        // An interceptor that only watches hands back the very promise, which needs no second look.
        if (passed && response === passed) return passed;
        return Promise.resolve(response)
          .then((given) => checkResponse(given, interceptor.name))
          .catch((error: unknown) => exchange.answer(error));
      } catch (error) {
        return exchange.answer(error);
      }
    },
    handler,
  );
}
