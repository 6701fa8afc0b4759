import { type Api, withDefaultName } from "../../endpoint/api.js";
import { derive, derivesFrom, isEndpoint } from "../../endpoint/builder.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import type { Context } from "../../endpoint/shared/context.js";
import {
  type AnyLogic,
  type Implemented,
  implemented,
  type ServerEndpoint,
} from "../../endpoint/shared/implemented.js";
import type { Ok } from "../../endpoint/shared/result.js";
import type { Failure, ReceivedRecord } from "../../endpoint/values.js";
import type { Guarding, HandleOptions, Handlers, LogicFor } from "./handlers.js";
import { pair } from "./implement.js";

/** Security logic for the endpoints that derive from one base. Unsecured endpoints stay public. */
export interface Guard<Keys, Principal> {
  /** One endpoint with its logic, behind this guard. */
  handle<E extends AnyEndpoint>(
    endpoint: E,
    logic: NoInfer<LogicFor<E, Guarding<Keys, Principal>>>,
    options?: NoInfer<HandleOptions<E>>,
  ): Implemented<E>;
  /** A whole API with its logic, behind this guard. */
  implement<A extends Api>(
    api: A,
    handlers: NoInfer<Handlers<A, Guarding<Keys, Principal>>>,
    options?: NoInfer<HandleOptions<A>>,
  ): Implemented<A>;
  /** Puts a ready-made piece, such as the docs page, `/metrics` or static files, behind this guard. */
  protect(piece: Implemented): Implemented;
}

type CapturesOf<Inputs> = {
  [K in keyof Inputs as Inputs[K] extends { readonly in: "path" } ? K : never]: Inputs[K];
};
type GuardResult<Base extends AnyEndpoint> = Ok<undefined, unknown> | Failure<Base>;
type PrincipalOf<Result> = Result extends Ok<undefined, infer Principal> ? Principal : never;

/** From the base's credentials and captures to `ok(principal)` or one of the base's errors. */
export function guard<Base extends AnyEndpoint, Given extends GuardResult<Base> | Promise<GuardResult<Base>>>(
  base: Base,
  logic: (input: ReceivedRecord<Base["~security"] & CapturesOf<Base["~inputs"]>>, context: Context) => Given,
): Guard<keyof Base["~security"], PrincipalOf<Awaited<Given>>> {
  if (!isEndpoint(base) || typeof logic !== "function") {
    throw new TapirError("WRONG_GUARD", "guard() takes a base endpoint and a function.");
  }
  // The signature above has matched this logic to this base.
  const own = { base, logic: logic as unknown as AnyLogic };
  const secure = (served: ServerEndpoint): ServerEndpoint =>
    appliesTo(base, served) ? { ...served, guard: own } : served;
  const serve = <Described extends AnyEndpoint | Api>(
    described: Described,
    handlers: unknown,
    options?: HandleOptions<Described>,
  ) => implemented<Described>(pair(described, handlers, options, secure));
  return {
    handle: serve,
    implement: serve,
    protect: (piece) =>
      implemented(
        piece["~served"].map((served) => ({ ...served, endpoint: securedBy(base, served), guard: own })),
      ),
  };
}

/** Whether the guard runs for an endpoint. Throws where a credential would go unchecked. */
function appliesTo(base: AnyEndpoint, { endpoint, key = "" }: ServerEndpoint): boolean {
  const [wanted, carried] = [base.definition.security, endpoint.definition.security];
  if (carried.length === 0 && wanted.length > 0) return false;
  const wrong = (reason: string) =>
    new TapirError("WRONG_GUARD", `${withDefaultName(endpoint, key).show()} ${reason}`);
  if (!derivesFrom(endpoint, base))
    throw wrong(
      "wasn't derived from its guard's base. Build it from that base, or give it a guard of its own.",
    );
  const added = carried.find((slot) => !wanted.includes(slot));
  if (added)
    throw wrong(
      `adds the credential "${added.key}", which its guard doesn't check. Move it to the guard's base.`,
    );
  return true;
}

/** An endpoint with a base's credentials and errors added. It keeps its own path. */
function securedBy(base: AnyEndpoint, { endpoint, guard: earlier }: ServerEndpoint): AnyEndpoint {
  const { security, errors, inputs } = base.definition;
  if (earlier || endpoint.definition.security.length > 0)
    throw new TapirError("WRONG_GUARD", `${endpoint.show()} is secured already, so it can't be protected.`);
  if (inputs.some(({ part }) => part.in === "path")) {
    throw new TapirError(
      "WRONG_GUARD",
      `${endpoint.show()} can't fill the captures of the guard's base. Use a base that has none.`,
    );
  }
  const others = endpoint.definition.errors.filter(
    ({ status }) => !errors.some((error) => error.status === status),
  );
  return derive(endpoint, { security, errors: [...errors, ...others] });
}

export function checkGuarded(served: ServerEndpoint, named: AnyEndpoint): void {
  if (served.guard || served.endpoint.definition.security.length === 0) return;
  throw new TapirError(
    "MISSING_GUARD",
    `${named.show()} is secured. Serve it with guard(base, logic).handle() or .implement().`,
  );
}
