import type { Api } from "../../endpoint/api.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { Context, Logic } from "../../endpoint/shared/context.js";
import type { Implemented } from "../../endpoint/shared/implemented.js";
import type { Failure, Input, Result } from "../../endpoint/values.js";
import type { RouteOptions } from "../hosts/fastify/route-options.js";
import type { Setting, Terms, Undeclared } from "./setting.js";

// What `handle` and `implement` take.

/** The logic of one endpoint in a setting. */
export type LogicIn<E extends AnyEndpoint, S extends Setting> = [keyof S["added"]] extends [never]
  ? // By this name, from which a function that returns a `Logic<E>` infers its endpoint.
    Logic<E, Terms<E["~security"], S>["principal"]>
  : (
      input: Input<E>,
      context: Context<Terms<E["~security"], S>["principal"]> & S["added"],
    ) => Result<E> | Promise<Result<E>>;

/** The same, or the sentence that says why the endpoint can't be served in this setting. */
export type LogicFor<E extends AnyEndpoint, S extends Setting> = Unless<
  ObstacleOn<E, Terms<E["~security"], S>>,
  LogicIn<E, S>
>;

type ObstacleOn<E extends AnyEndpoint, T extends { failures: unknown; obstacle: unknown }> =
  T["obstacle"] | Undeclared<T["failures"], E>;

export type Unless<Obstacle, T> = [Obstacle] extends [never] ? T : Obstacle;

/** A record like the API's, of logic or of pieces that are already implemented. */
export type Handlers<A, S extends Setting> = {
  readonly [K in keyof A]:
    | (A[K] extends AnyEndpoint ? LogicFor<A[K], S> : Handlers<A[K], S>)
    | Implemented<A[K]>;
};

export type EndpointsIn<A> = A extends AnyEndpoint ? A : { [K in keyof A]: EndpointsIn<A[K]> }[keyof A];

type AnyFailure<E> = E extends AnyEndpoint ? Failure<E> : never;

/** What `handle` and `implement` can be given beside the logic. */
export interface HandleOptions<Described = Api> {
  /** Turns what a guard, a middleware or the logic throws into a declared error. Undefined leaves it a 500. */
  readonly recover?: (thrown: unknown) => AnyFailure<EndpointsIn<Described>> | undefined;
  /** Passed on to each Fastify route, such as `config` for a rate limit, or hooks. */
  readonly fastify?: RouteOptions;
}
