import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { Failure } from "../../endpoint/values.js";

/** What stands before an endpoint's logic, as types. */
export interface Setting {
  /** The keys of the guard's credentials. */
  readonly keys: unknown;
  /** The guard's base, or undefined where there is no guard. */
  readonly base: AnyEndpoint | undefined;
  readonly principal: unknown;
  /** What the middleware adds to the context. */
  readonly added: unknown;
  /** The errors that the middleware gives. */
  readonly failures: unknown;
  /** The errors that the guard's checks give. */
  readonly denials: unknown;
  /** The principal that the middleware relies on. */
  readonly needed: unknown;
}

export interface Unguarded<Added = {}, Failures = never> extends Setting {
  readonly keys: never;
  readonly base: undefined;
  readonly principal: undefined;
  readonly added: Added;
  readonly failures: Failures;
  readonly denials: never;
}

/**
 * What a setting means for an endpoint. It takes the endpoint's credentials and not the endpoint, so the
 * compiler works it out once for all that share a base.
 */
export interface Terms<Security, S extends Setting> {
  readonly principal: IsGuarded<Security, S> extends true ? S["principal"] : undefined;
  readonly failures: S["failures"] | (IsGuarded<Security, S> extends true ? S["denials"] : never);
  readonly obstacle: ObstacleFor<Security, S>;
}

/** Whether the guard runs for an endpoint with these credentials. */
type IsGuarded<Security, S extends Setting> = [keyof Security] extends [never]
  ? [S["keys"]] extends [never]
    ? true
    : false
  : true;

/** Why an endpoint with these credentials can't be served here. It is never if it can, or if the endpoint is `any`. */
type ObstacleFor<Security, S extends Setting> = unknown extends Security
  ? never
  : [keyof Security] extends [never]
    ? IsGuarded<Security, S> extends true
      ? never
      : undefined extends S["needed"]
        ? never
        : "this endpoint is public, so a function in .use() would get no principal: wrap that function in middleware(), or serve the endpoint with handle()"
    : [S["base"]] extends [AnyEndpoint]
      ? [keyof Security, S["keys"], OtherSchemes<Security, S["base"]["~security"]>] extends [
          S["keys"],
          keyof Security,
          never,
        ]
        ? never
        : "this endpoint has other credentials than the guard's base: give it a guard of its own"
      : "this endpoint is secured: serve it with guard()";

/**
 * The keys under which the two have different credentials. A guard with an annotation has none to compare,
 * and credentials with a generic schema can be compared only as a whole.
 */
type OtherSchemes<A, B> = unknown extends B
  ? never
  : [A, B] extends [B, A]
    ? never
    : {
        [K in keyof A & keyof B]: Overlap<A[K], B[K]> extends true
          ? IsOptional<A[K]> extends IsOptional<B[K]>
            ? never
            : K
          : K;
      }[keyof A & keyof B];

/** Either may have been widened by an annotation. */
type Overlap<A, B> = A extends B ? true : B extends A ? true : false;
type IsOptional<Part> = undefined extends Part["~received" & keyof Part] ? true : false;

/** Why an endpoint can't be served where these errors are given, or never if it declares them all. */
export type Undeclared<Failures, E extends AnyEndpoint> = Failures extends {
  readonly status: infer Status extends number;
}
  ? Failures extends Failure<E>
    ? never
    : `a guard or a middleware gives a ${Status} that the endpoint doesn't declare, or declares with another body: add it with .errorOut()`
  : never;
