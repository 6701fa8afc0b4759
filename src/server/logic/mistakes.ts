import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { Implemented } from "../../endpoint/shared/implemented.js";
import type { AnyResult } from "../../endpoint/shared/result.js";
import type { Result } from "../../endpoint/values.js";
import type { Difference } from "./difference.js";
import type { Handlers, LogicFor, LogicIn, Unless } from "./handlers.js";
import type { Setting } from "./setting.js";

// Where logic doesn't fit, the compiler prints both types again at each level down to the cause. So logic
// that doesn't fit is held against a sentence instead, which takes one line. These types only word an
// error: the compiler's own check decides what fits.

/** Stands in the constraint of `Fit`. The compiler falls back to that when the argument doesn't satisfy it. */
export interface Misfit {
  readonly "~misfit": true;
}

/** A parameter of the type `Wanted`, or of the type `Mistake` if its argument is no `Wanted`. */
export type Explained<Wanted, Mistake, Given, Fit> = (Misfit extends Fit
  ? Opaque<Mistake>
  : NoInfer<Wanted>) &
  Inferring<Given, Fit>;

/** The same type, hidden from contextual typing, which would work it out for logic that fits too. */
type Opaque<T> = [T] extends [infer Same extends {}] ? Same : never;

/** Has its parameters inferred from the argument, and then vanishes. */
export type Inferring<Given, Fit = never> = [Given] extends [unknown] ? unknown : Given | Fit;

export type Returned<Given> = Given extends (...given: never) => infer Result ? Awaited<Result> : never;

/**
 * `Handlers` with every entry optional and no obstacles. The compiler checks a record once before it has
 * inferred anything from it, and a missing entry must pass that check to get its sentence.
 */
export type SomeHandlers<A, S extends Setting> = {
  readonly [K in keyof A]?:
    | (A[K] extends AnyEndpoint ? LogicIn<A[K], S> : SomeHandlers<A[K], S>)
    | Implemented<A[K]>;
};

export type HandlersMistake<A, Given, S extends Setting> = unknown extends Given
  ? SomeHandlers<A, S>
  : [Exclude<keyof A, keyof Given>] extends [never]
    ? { readonly [K in keyof A]: EntryMistake<A[K], Given[K & keyof Given], Handlers<A, S>[K], S> }
    : `the handler ${Exclude<keyof A, keyof Given> & string} is missing`;

type EntryMistake<Described, Given, Wanted, S extends Setting> = [Given] extends [Wanted]
  ? Wanted
  : Given extends Implemented
    ? "this piece implements other endpoints"
    : Described extends AnyEndpoint
      ? LogicMistake<Described, Given, LogicFor<Described, S>>
      : HandlersMistake<Described, Given, S>;

export type LogicMistake<E extends AnyEndpoint, Given, Wanted> = unknown extends Given
  ? Wanted
  : Wanted extends string
    ? Wanted
    : Unless<ResultMistake<Returned<Given>, Result<E>>, Wanted>;

type ResultMistake<Given, Declared> = Given extends Declared
  ? never
  : Given extends AnyResult
    ? ValueMistake<Given, WithStatus<Declared, Given>>
    : "every path of the logic must return ok(…) or fail(…)";

type WithStatus<Declared, Given extends AnyResult> = Declared extends AnyResult
  ? [Given["ok"], Given["status"]] extends [Declared["ok"], Declared["status"]]
    ? Declared
    : never
  : never;

type ValueMistake<Given extends AnyResult, Declared> = [Declared] extends [never]
  ? `the endpoint doesn't declare the status ${Given["status"]}: add it with ${Given["ok"] extends true ? ".out()" : ".errorOut()"}`
  : Difference<Given[KeyOf<Given> & keyof Given], Declared[KeyOf<Given> & keyof Declared], KeyOf<Given>>;

type KeyOf<Given extends AnyResult> = Given["ok"] extends true ? "value" : "error";
