import { type Interceptor, type ServerResponse, watcherOf } from "../../endpoint/shared/interceptor.js";
import type { ServerExchange } from "./exchange.js";
import { checkResponse } from "./response/respond.js";

/** Takes the response to a request. It never throws. */
export type Done = (response: ServerResponse, exchange: ServerExchange) => void;

/** Works out a response, and never throws. A callback, because each promise costs a request about 1%. */
export type Responder = (exchange: ServerExchange, done: Done) => void;

/** Wraps a responder so that the first interceptor is the outermost. One that throws gives a 500 to those outside it. */
export const intercepted = (interceptors: readonly Interceptor[], inner: Responder): Responder =>
  interceptors.reduceRight(wrap, inner);

function wrap(inner: Responder, interceptor: Interceptor): Responder {
  const watch = watcherOf(interceptor);
  if (watch) {
    return (exchange, done) => {
      watch(exchange);
      inner(exchange, done);
    };
  }
  return (exchange, done) => {
    const failed = (error: unknown) => done(exchange.answer(error), exchange);
    let passed: Promise<ServerResponse> | undefined;
    try {
      const next = () => (passed = new Promise((resolve) => inner(exchange, resolve)));
      const given = interceptor.intercept(exchange, next);
      // The very promise that `next` gave needs no second look.
      const checked =
        passed && given === passed
          ? passed
          : Promise.resolve(given).then((response) => checkResponse(response, interceptor.name));
      checked.then((response) => done(response, exchange), failed);
    } catch (error) {
      failed(error);
    }
  };
}
