import type { Plain } from "../../codec/types.js";
import { TapirError } from "../../endpoint/error.js";
import type { Context } from "../../endpoint/shared/context.js";
import type { AnyMiddleware } from "../../endpoint/shared/implemented.js";
import type { AnyResult, Fail } from "../../endpoint/shared/result.js";
import { serving } from "./implement.js";
import type { Serves } from "./serves.js";
import type { Unguarded } from "./setting.js";

/** The result of the logic, as `next` gives it. Returning it tells the compiler what the middleware adds. */
export type NextResult<Added = {}> = AnyResult & { readonly "~added": Added };

/**
 * Runs the rest of the middleware and the logic, with more members in their context. It resolves once the
 * result is known to fit its schema, and rejects if the logic throws or the result doesn't fit.
 */
export interface Next {
  (): Promise<NextResult>;
  <Added extends object & Replaceable>(additions: Added): Promise<NextResult<Added>>;
}

/** An addition may replace a member of the context, such as `log`, with another of its type. */
type Replaceable = Partial<Omit<Context, "principal">> & {
  readonly principal?: { "only a guard gives the principal: use guard.and()": never };
};

type Outcome = NextResult<unknown> | Fail<number, unknown> | undefined | void;

/** What a middleware's function may return. */
export type AroundResult = Outcome | PromiseLike<Outcome>;

type AdditionsOf<Given> = Given extends { readonly "~added": infer Added } ? Added : never;
export type AddedBy<Given> = [AdditionsOf<Awaited<Given>>] extends [never] ? {} : AdditionsOf<Awaited<Given>>;
export type FailuresIn<Given> = Extract<
  Exclude<Awaited<Given>, { readonly "~added": unknown }>,
  { readonly ok: false }
>;

/** A later addition takes the place of an earlier one of its name. */
export type Merged<Earlier, Later> = [keyof Earlier & keyof Later] extends [never]
  ? Earlier & Later
  : Plain<Omit<Earlier, keyof Later>> & Later;

/** Code that runs around the logic. `Added` is what it adds to the context, and `Failures` the errors it gives. */
export interface Middleware<Added = {}, Failures = never> extends Serves<Unguarded<Added, Failures>> {
  /** A new middleware that runs another inside this one. A bare function sees what this one adds. */
  use<Given extends AroundResult = never, Inner = {}, InnerFailures = never>(
    inner: Middleware<Inner, InnerFailures> | ((context: Context<unknown> & Added, next: Next) => Given),
  ): Middleware<Merged<Added, Inner & AddedBy<Given>>, Failures | InnerFailures | FailuresIn<Given>>;
  readonly "~chain": readonly AnyMiddleware[];
}

/**
 * Runs a function around the logic, once the inputs are read. What it passes to `next` joins the logic's
 * context. It may return `fail(…)` instead, if the endpoint declares that error.
 *
 * @example
 * ```ts
 * import { endpoint, json, ok } from "tapir-ts";
 * import { middleware } from "tapir-ts/server";
 * import * as z from "zod";
 *
 * const withClock = middleware((_context, next) => next({ now: new Date() }));
 *
 * const time = endpoint.get("/time").out(json(z.date()));
 * export const clock = withClock.handle(time, (_input, { now }) => ok(now));
 * ```
 */
export function middleware<Given extends AroundResult>(
  around: (context: Context<unknown>, next: Next) => Given,
): Middleware<AddedBy<Given>, FailuresIn<Given>> {
  return middlewareOf(chainOf(around, "middleware()"));
}

function middlewareOf<Added, Failures>(chain: readonly AnyMiddleware[]): Middleware<Added, Failures> {
  return Object.freeze({
    ...serving<Unguarded<Added, Failures>>((served) => ({ ...served, middleware: chain })),
    use: (inner: unknown) => middlewareOf<never, never>([...chain, ...chainOf(inner, ".use()")]) as never,
    "~chain": chain,
  });
}

/** The functions of a middleware, or a bare function by itself. */
export function chainOf(given: unknown, caller: string): readonly AnyMiddleware[] {
  // The signatures above have matched each function to the context that it gets.
  if (typeof given === "function") return [given as AnyMiddleware];
  if (typeof given === "object" && given !== null && "~chain" in given)
    return (given as Middleware)["~chain"];
  throw new TapirError(
    "INVALID_OPTION",
    `${caller} takes a middleware or a function, such as (context, next) => next().`,
  );
}
