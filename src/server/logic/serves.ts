import type { Api } from "../../endpoint/api.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { Implemented } from "../../endpoint/shared/implemented.js";
import type { HandleOptions, Handlers, LogicFor, LogicIn } from "./handlers.js";
import type { Explained, HandlersMistake, LogicMistake, Misfit, SomeHandlers } from "./mistakes.js";
import type { Setting } from "./setting.js";

// Of each method's overloads, the first decides what fits. It has no conditional type over its argument,
// so logic whose type is a type parameter fits too. The last only words the error. The two between them
// take nothing: TypeScript 5 prints the error of every overload unless there are more than three.
// All but the first need more type arguments, so that `handle<E>` names the first alone.

/** Pairs endpoints with their logic, behind a guard, inside middleware, or with neither. */
export interface Serves<S extends Setting> {
  /** One endpoint with its logic. */
  handle<E extends AnyEndpoint>(
    this: void,
    endpoint: E,
    logic: NoInfer<LogicFor<E, S>>,
    options?: NoInfer<HandleOptions<E>>,
  ): Implemented<E>;
  handle<_A, _B, _C>(this: void, a: never, b: never, c?: never): Implemented;
  handle<_A, _B, _C>(this: void, a: never, b: never, c?: never): Implemented;
  handle<E extends AnyEndpoint, Given, Fit extends LogicFor<E, S> | Misfit = never>(
    this: void,
    endpoint: E,
    logic: Explained<LogicIn<E, S>, LogicMistake<E, Given, LogicFor<E, S>>, Given, Fit>,
    options?: NoInfer<HandleOptions<E>>,
  ): Implemented<E>;

  /** A whole API with its logic. An entry that is already implemented keeps its own guard and middleware. */
  implement<A extends Api>(
    this: void,
    api: A,
    handlers: NoInfer<Handlers<A, S>>,
    options?: NoInfer<HandleOptions<A>>,
  ): Implemented<A>;
  implement<_A, _B, _C>(this: void, a: never, b: never, c?: never): Implemented;
  implement<_A, _B, _C>(this: void, a: never, b: never, c?: never): Implemented;
  implement<A extends Api, Given, Fit extends Handlers<A, S> | Misfit = never>(
    this: void,
    api: A,
    handlers: Explained<SomeHandlers<A, S>, HandlersMistake<A, Given, S>, Given, Fit>,
    options?: NoInfer<HandleOptions<A>>,
  ): Implemented<A>;
}
