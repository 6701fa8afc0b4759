import type { Api } from "../../endpoint/api.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { type Implemented, implemented, type ServerEndpoint } from "../../endpoint/shared/implemented.js";
import type { HandleOptions, Handlers, LogicFor, LogicIn } from "./handlers.js";
import type { Explained, HandlersMistake, LogicMistake, Misfit, SomeHandlers } from "./mistakes.js";
import { type Options, pair } from "./pair.js";
import type { Serves } from "./serves.js";
import type { Setting, Unguarded } from "./setting.js";

/** `handle` and `implement` for a setting. `prepare` is applied to all but the pieces that were already implemented. */
export function serving<S extends Setting>(prepare?: (served: ServerEndpoint) => ServerEndpoint): Serves<S> {
  const serve = <Described extends AnyEndpoint | Api>(
    described: Described,
    handlers: unknown,
    options?: Options,
  ) => implemented<Described>(pair(described, handlers, options, prepare));
  // `Serves` has matched the logic to the endpoints.
  return { handle: serve, implement: serve } as Serves<S>;
}

// These two repeat the overloads of `Serves`. They are functions so that a library's declarations can name them,
// as `typeof handle`.

/**
 * One endpoint with its logic.
 *
 * @example
 * ```ts
 * import { endpoint, ok, text } from "tapir-ts";
 * import { handle } from "tapir-ts/server";
 *
 * const hello = endpoint.get("/hello/{name}").out(text());
 * export const greeter = handle(hello, ({ name }) => ok(`Hello, ${name}`));
 * ```
 */
export function handle<E extends AnyEndpoint>(
  endpoint: E,
  logic: NoInfer<LogicFor<E, Unguarded>>,
  options?: NoInfer<HandleOptions<E>>,
): Implemented<E>;
export function handle<_A, _B, _C>(a: never, b: never, c?: never): Implemented;
export function handle<_A, _B, _C>(a: never, b: never, c?: never): Implemented;
export function handle<E extends AnyEndpoint, Given, Fit extends LogicFor<E, Unguarded> | Misfit = never>(
  endpoint: E,
  logic: Explained<LogicIn<E, Unguarded>, LogicMistake<E, Given, LogicFor<E, Unguarded>>, Given, Fit>,
  options?: NoInfer<HandleOptions<E>>,
): Implemented<E>;
export function handle(endpoint: AnyEndpoint, logic: unknown, options?: object): Implemented {
  return implemented(pair(endpoint, logic, options));
}

/**
 * A whole API with its logic. An entry may also be a piece that is already implemented.
 *
 * @example
 * ```ts
 * import { endpoint, fail, ok, text } from "tapir-ts";
 * import { implement } from "tapir-ts/server";
 *
 * const api = {
 *   get: endpoint.get("/notes/{id}").out(text()).errorOut(404),
 *   put: endpoint.put("/notes/{id}").in({ note: text() }),
 * };
 * const notes = new Map<string, string>();
 *
 * export const served = implement(api, {
 *   get: ({ id }) => {
 *     const note = notes.get(id);
 *     return note === undefined ? fail(404) : ok(note);
 *   },
 *   put: ({ id, note }) => {
 *     notes.set(id, note);
 *     return ok();
 *   },
 * });
 * ```
 */
export function implement<A extends Api>(
  api: A,
  handlers: NoInfer<Handlers<A, Unguarded>>,
  options?: NoInfer<HandleOptions<A>>,
): Implemented<A>;
export function implement<_A, _B, _C>(a: never, b: never, c?: never): Implemented;
export function implement<_A, _B, _C>(a: never, b: never, c?: never): Implemented;
export function implement<A extends Api, Given, Fit extends Handlers<A, Unguarded> | Misfit = never>(
  api: A,
  handlers: Explained<SomeHandlers<A, Unguarded>, HandlersMistake<A, Given, Unguarded>, Given, Fit>,
  options?: NoInfer<HandleOptions<A>>,
): Implemented<A>;
export function implement(api: Api, handlers: unknown, options?: object): Implemented {
  return implemented(pair(api, handlers, options));
}
