import type { Api } from "../../endpoint/api.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { implemented, type ServerEndpoint } from "../../endpoint/shared/implemented.js";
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

const plain = /* @__PURE__ */ serving<Unguarded>();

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
export const handle: Serves<Unguarded>["handle"] = plain.handle;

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
export const implement: Serves<Unguarded>["implement"] = plain.implement;
