import { isEndpoint } from "../../endpoint/builder.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import type { Context } from "../../endpoint/shared/context.js";
import {
  type AnyLogic,
  type AnyMiddleware,
  type Implemented,
  implemented,
  type ServerEndpoint,
} from "../../endpoint/shared/implemented.js";
import type { Fail, Ok } from "../../endpoint/shared/result.js";
import type { Failure, ReceivedRecord } from "../../endpoint/values.js";
import { appliesTo, securedBy } from "./guarded.js";
import type { Unless } from "./handlers.js";
import { serving } from "./implement.js";
import {
  type AddedBy,
  type AroundResult,
  chainOf,
  type FailuresIn,
  type Merged,
  type Middleware,
  type Next,
} from "./middleware.js";
import type { Inferring, Misfit, Returned } from "./mistakes.js";
import type { Serves } from "./serves.js";
import type { Undeclared } from "./setting.js";

/**
 * Security logic for the endpoints that derive from one base. Unsecured endpoints stay public.
 * The parameters after `Principal` are inferred: they track the base, the checks and the middleware.
 */
export interface Guard<
  Keys,
  out Principal,
  // oxlint-disable-next-line typescript/no-explicit-any -- so that every guard fits `Guard<Keys, Principal>`
  Base extends AnyEndpoint = any,
  Denials = never,
  Added = {},
  Failures = never,
  out Needed = unknown,
> extends Serves<{
    keys: Keys;
    base: Base;
    principal: Principal;
    added: Added;
    failures: Failures;
    denials: Denials;
    needed: Needed;
  }> {
  /**
   * A new guard with one more check, such as of a role. The check runs right after this guard, before any
   * parameter or body is read, and what it passes to `ok` is the principal.
   */
  and<Given extends Verdict<Needed> | PromiseLike<Verdict<Needed>>>(
    check: (principal: Principal, context: Context) => Given,
  ): Guard<Keys, PrincipalOf<Awaited<Given>>, Base, Denials | FailuresIn<Given>, Added, Failures, Needed>;
  /**
   * A new guard whose logic runs inside a middleware. The first one used is the outermost. A bare function
   * sees the principal and all earlier additions.
   */
  use<Given extends AroundResult = never, Inner = {}, InnerFailures = never>(
    inner: Middleware<Inner, InnerFailures> | ((context: Context<Principal> & Added, next: Next) => Given),
  ): Guard<
    Keys,
    Principal,
    Base,
    Denials,
    Merged<Added, Inner & AddedBy<Given>>,
    Failures | InnerFailures | FailuresIn<Given>,
    [Given] extends [never] ? Needed : Principal
  >;
  /** Puts a ready-made piece, such as the docs page, `/metrics` or static files, behind this guard. */
  protect(piece: Unless<Undeclared<Denials | Failures, Base>, Implemented>): Implemented;
}

type CapturesOf<Inputs> = {
  [K in keyof Inputs as Inputs[K] extends { readonly in: "path" } ? K : never]: Inputs[K];
};
type GuardResult<Base extends AnyEndpoint> = Ok<undefined, unknown> | Failure<Base>;
type GuardLogic<Base extends AnyEndpoint, Given> = (
  input: ReceivedRecord<Base["~security"] & CapturesOf<Base["~inputs"]>>,
  context: Context,
) => Given;
type Verdict<Principal> = Ok<undefined, Principal> | Fail<number, unknown>;
type PrincipalOf<Result> = Result extends Ok<undefined, infer Principal> ? Principal : never;

/**
 * From the base's credentials and path parameters to `ok(principal)` or one of the base's errors.
 *
 * @example
 * ```ts
 * import { auth, endpoint, fail, ok, text } from "tapir-ts";
 * import { guard } from "tapir-ts/server";
 *
 * declare const sessions: Map<string, { name: string; admin: boolean }>;
 *
 * const secured = endpoint.securityIn({ token: auth.bearer() }).errorOut(401).errorOut(403);
 * const signedIn = guard(secured, ({ token }) => {
 *   const user = sessions.get(token);
 *   return user ? ok(user) : fail(401);
 * });
 * const admin = signedIn.and((user) => (user.admin ? ok(user) : fail(403)));
 *
 * export const me = admin.handle(secured.get("/me").out(text()), (_, { principal }) => ok(principal.name));
 * ```
 */
export function guard<Base extends AnyEndpoint, Given extends GuardResult<Base> | Promise<GuardResult<Base>>>(
  base: Base,
  logic: GuardLogic<Base, Given>,
): Guard<keyof Base["~security"], PrincipalOf<Awaited<Given>>, Base>;
// The other overloads only word an error, as those of `Serves` do.
export function guard<_A, _B, _C>(a: never, b: never): object;
export function guard<_A, _B, _C>(a: never, b: never): object;
export function guard<
  Base extends AnyEndpoint,
  Given extends GuardResult<Base> | Promise<GuardResult<Base>> | Misfit,
  Actual,
>(
  base: Base,
  logic: (Misfit extends Given
    ? NoInfer<Unless<Undeclared<FailuresIn<Returned<Actual>>, Base>, GuardLogic<Base, Given>>>
    : GuardLogic<Base, Given>) &
    Inferring<Actual>,
): Guard<keyof Base["~security"], PrincipalOf<Awaited<Given>>>;
export function guard(base: AnyEndpoint, logic: unknown): object {
  if (!isEndpoint(base) || typeof logic !== "function") {
    throw new TapirError("WRONG_GUARD", "guard() takes a base endpoint and a function.");
  }
  // The signature above has matched this logic to this base, and `Guard` tracks all that is added to it.
  return guardOf({ base, logic: logic as AnyLogic }, []);
}

function guardOf(own: NonNullable<ServerEndpoint["guard"]>, chain: readonly AnyMiddleware[]): object {
  const { base, logic } = own;
  const wrap = (served: ServerEndpoint): ServerEndpoint =>
    chain.length > 0 ? { ...served, middleware: [...chain, ...(served.middleware ?? [])] } : served;
  return {
    ...serving((served) => wrap(appliesTo(base, served) ? { ...served, guard: own } : served)),
    and: (check: Check) => guardOf({ base, logic: followedBy(logic, check) }, chain),
    use: (inner: unknown) => guardOf(own, [...chain, ...chainOf(inner, ".use()")]),
    protect: (piece: Implemented) =>
      implemented(
        piece["~served"].map((served) => wrap({ ...served, endpoint: securedBy(base, served), guard: own })),
      ),
  };
}

type Check = (principal: unknown, context: Context<unknown>) => ReturnType<AnyLogic>;

function followedBy(first: AnyLogic, check: Check): AnyLogic {
  if (typeof check !== "function")
    throw new TapirError(
      "WRONG_GUARD",
      ".and() takes a function, such as (user) => (user.admin ? ok(user) : fail(403)).",
    );
  return async (input, context) => {
    const result = await first(input, context);
    return result?.ok === true ? check(result.value, context) : result;
  };
}

export function checkGuarded(served: ServerEndpoint, named: AnyEndpoint): void {
  if (served.guard || served.endpoint.definition.security.length === 0) return;
  throw new TapirError(
    "MISSING_GUARD",
    `${named.show()} is secured. Serve it with guard(base, logic).handle() or .implement().`,
  );
}
