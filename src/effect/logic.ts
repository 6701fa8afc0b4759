import { Cause, Context, Effect, Exit, ManagedRuntime } from "effect";
import { TapirError } from "../endpoint/error.js";
import type { Context as LogicContext } from "../endpoint/shared/context.js";
import type { AnyResult, Fail } from "../endpoint/shared/result.js";
import { activeSpanFinders } from "../observability/spans.js";
import { isFail } from "./failure.js";
import { joinTrace } from "./tracer.js";

type Running<Results, Services> = Effect.Effect<
  Extract<Results, { ok: true }>,
  Extract<Results, { ok: false }>,
  Services
>;

/** Turns a function that gives an Effect into one that `implement`, `handle`, `guard` and `.and` take. */
export type EffectLogic<Services> = <
  Input,
  Given extends LogicContext<unknown>,
  // Inferred from where the call stands, so that literals in a result keep their types. A guard expects nothing.
  Expected extends AnyResult,
  Actual extends Running<Expected, Services>,
>(
  logic: (input: Input, context: Given) => Actual,
) => (
  input: Input,
  context: Given,
) => Promise<AnyResult extends Expected ? Effect.Success<Actual> | Effect.Error<Actual> : Expected>;

type Provider<Services> = ManagedRuntime.ManagedRuntime<Services, unknown> | Context.Context<Services>;

/**
 * Runs logic written as an Effect, which succeeds with `ok(…)` and fails with `fail(…)`. Its spans join the
 * request's trace, and it is interrupted when `context.signal` aborts.
 *
 * @example
 * ```ts
 * import { Effect } from "effect";
 * import { endpoint, ok, text } from "tapir-ts";
 * import { effectLogic } from "tapir-ts/effect";
 * import { handle } from "tapir-ts/server";
 *
 * const logic = effectLogic();
 * export const greeter = handle(
 *   endpoint.get("/hello/{name}").out(text()),
 *   logic(({ name }) => Effect.succeed(ok(`Hello, ${name}`))),
 * );
 * ```
 */
export function effectLogic<Services = never>(services?: Provider<Services>): EffectLogic<Services> {
  const run = runnerOf(services);
  return (logic) => async (input, context) => {
    const { signal, endpoint } = context;
    // Effect would run the first steps before it looks at the signal.
    signal.throwIfAborted();
    const effect = Effect.suspend<unknown, unknown, Services>(() => logic(input, context));
    const span = activeSpanFinders.get(endpoint)?.();
    const exit = await run(span ? joinTrace(effect, span) : effect, { signal });
    // Both are results of `logic`: `declaredError` throws all else.
    return (Exit.isSuccess(exit) ? exit.value : declaredError(exit.cause, signal)) as never;
  };
}

type Runner<Services> = <A, E>(
  effect: Effect.Effect<A, E, Services>,
  options: Effect.RunOptions,
) => Promise<Exit.Exit<A, unknown>>;

function runnerOf<Services>(services: Provider<Services> | undefined): Runner<Services> {
  // With no argument, `Services` is `never`.
  if (services === undefined) return Effect.runPromiseExit as Runner<Services>;
  if (isContext(services)) return Effect.runPromiseExitWith(services);
  if (ManagedRuntime.isManagedRuntime(services))
    return (effect, options) => services.runPromiseExit(effect, options);
  throw new TapirError(
    "INVALID_OPTION",
    "effectLogic takes a ManagedRuntime, a Context or nothing, and gives the function that wraps logic: " +
      "const logic = effectLogic(ManagedRuntime.make(layer)).",
  );
}

/** Effect's own guard forgets the services. */
const isContext = <Services>(services: Provider<Services>): services is Context.Context<Services> =>
  Context.isContext(services);

function declaredError(cause: Cause.Cause<unknown>, signal: AbortSignal): Fail<number, unknown> {
  const died = cause.reasons.filter(Cause.isDieReason).map(({ defect }) => defect);
  // When a finalizer dies after a declared error, Effect turns that error into a defect too.
  const defects = [...new Set(died)].filter((defect) => !isFail(defect));
  if (defects.length > 1) throw new AggregateError(defects, "The Effect died of several defects");
  if (died.length > 0) throw defects[0] ?? died[0];
  const failure = cause.reasons.find(Cause.isFailReason);
  if (!failure) throw signal.aborted ? signal.reason : Cause.squash(cause);
  if (isFail(failure.error)) return failure.error;
  throw failure.error;
}
