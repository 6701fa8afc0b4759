import type { AnyEndpoint } from "../endpoint.js";
import type { Context, Logic } from "./context.js";
import type { AnyResult, Fail } from "./result.js";

/** Logic or a guard with its types erased. */
export type AnyLogic = (
  input: Record<string, unknown>,
  context: Context<unknown>,
) => AnyResult | PromiseLike<AnyResult>;

/** A middleware with its types erased. */
export type AnyMiddleware = (
  context: Context<unknown>,
  next: (additions?: object) => Promise<AnyResult>,
) => AnyResult | undefined | PromiseLike<AnyResult | undefined>;

/** An endpoint with all that serves it. */
export interface ServerEndpoint {
  readonly endpoint: AnyEndpoint;
  /** Its key path in the API record, if it came from one. */
  readonly key?: string | undefined;
  readonly logic: AnyLogic;
  readonly guard?: { readonly base: AnyEndpoint; readonly logic: AnyLogic } | undefined;
  /** The first is the outermost. */
  readonly middleware?: readonly AnyMiddleware[] | undefined;
  readonly recover?:
    | ((thrown: unknown, context: Context<unknown>) => Fail<number, unknown> | undefined)
    | undefined;
  /** For the framework that serves it. */
  readonly routeOptions?: object | undefined;
}

/** Endpoints with their logic, ready to serve. `Described` is the endpoint or the API record. */
export interface Implemented<Described = unknown> {
  readonly "~served": readonly ServerEndpoint[];
  readonly "~described"?: Described;
}

/** Anything implemented, or an array of such. */
export type Endpoints = Implemented | readonly Endpoints[];

export const isImplemented = (value: unknown): value is Implemented =>
  typeof value === "object" && value !== null && "~served" in value;

export function implemented<Described = unknown>(served: readonly ServerEndpoint[]): Implemented<Described> {
  return Object.freeze({ "~served": Object.freeze([...served]) });
}

/** An endpoint of the library's own, such as the docs page, with its logic. */
export function builtIn<E extends AnyEndpoint>(endpoint: E, logic: NoInfer<Logic<E>>): Implemented<E> {
  // The pipeline gives the logic the input of this same endpoint.
  return implemented([{ endpoint, logic: logic as unknown as AnyLogic }]);
}
