import type { Api } from "../../endpoint/api.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { Logic } from "../../endpoint/shared/context.js";
import type { Implemented } from "../../endpoint/shared/implemented.js";
import type { Failure } from "../../endpoint/values.js";
import type { RouteOptions } from "../hosts/fastify/route-options.js";

// What `handle` and `implement` take, with and without a guard.

/** Stands for the guard where there is none. */
export interface Unguarded {
  readonly unguarded: true;
}

/** What a guard tells the logic's types: its credentials' keys and its principal. */
export interface Guarding<Keys, Principal> {
  readonly keys: Keys;
  readonly principal: Principal;
}

/** The logic of one endpoint, or the sentence that says why this guard can't serve it. */
export type LogicFor<E extends AnyEndpoint, G> =
  G extends Guarding<infer Keys, infer Principal>
    ? [keyof E["~security"]] extends [never]
      ? Logic<E, [Keys] extends [never] ? Principal : undefined>
      : [keyof E["~security"], Keys] extends [Keys, keyof E["~security"]]
        ? Logic<E, Principal>
        : "this endpoint has other credentials than the guard's base: give it a guard of its own"
    : [keyof E["~security"]] extends [never]
      ? Logic<E, undefined>
      : "this endpoint is secured: serve it with guard()";

/** A record like the API's, of logic or of pieces that are already implemented. */
export type Handlers<A, G> = {
  readonly [K in keyof A]:
    | (A[K] extends AnyEndpoint ? LogicFor<A[K], G> : Handlers<A[K], G>)
    | Implemented<A[K]>;
};

export type EndpointsIn<A> = A extends AnyEndpoint ? A : { [K in keyof A]: EndpointsIn<A[K]> }[keyof A];

type AnyFailure<E> = E extends AnyEndpoint ? Failure<E> : never;

/** What `handle` and `implement` can be given beside the logic. */
export interface HandleOptions<Described = Api> {
  /** Turns what the guard or the logic throws into a declared error. Undefined leaves it a 500. */
  readonly recover?: (thrown: unknown) => AnyFailure<EndpointsIn<Described>> | undefined;
  /** Passed on to each Fastify route, such as `config` for a rate limit, or hooks. */
  readonly fastify?: RouteOptions;
}
