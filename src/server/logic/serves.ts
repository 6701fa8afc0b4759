import type { Api } from "../../endpoint/api.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { Implemented } from "../../endpoint/shared/implemented.js";
import type { HandleOptions, Handlers, LogicFor, LogicIn } from "./handlers.js";
import type { Explained, HandlersMistake, LogicMistake, Misfit, SomeHandlers } from "./mistakes.js";
import type { Setting } from "./setting.js";

/** Pairs endpoints with their logic, behind a guard, inside middleware, or with neither. */
export interface Serves<S extends Setting> {
  /** One endpoint with its logic. */
  handle<E extends AnyEndpoint, Given = unknown, Fit extends LogicFor<E, S> | Misfit = never>(
    this: void,
    endpoint: E,
    logic: Explained<LogicIn<E, S>, LogicMistake<E, Given, LogicFor<E, S>>, Given, Fit>,
    options?: NoInfer<HandleOptions<E>>,
  ): Implemented<E>;
  /** A whole API with its logic. An entry that is already implemented keeps its own guard and middleware. */
  implement<A extends Api, Given = unknown, Fit extends Handlers<A, S> | Misfit = never>(
    this: void,
    api: A,
    handlers: Explained<SomeHandlers<A, S>, HandlersMistake<A, Given, S>, Given, Fit>,
    options?: NoInfer<HandleOptions<A>>,
  ): Implemented<A>;
}
