import type { Awaitable } from "../codec/awaitable.js";
import type { Codecs } from "../codec/codecs.js";
import { offersOf, socketOf } from "../endpoint/definition.js";
import type { AnyEndpoint } from "../endpoint/endpoint.js";
import type { AnyLogic, ServerEndpoint } from "../endpoint/implemented.js";
import type { ServerResponse } from "../endpoint/interceptor.js";
import type { Limits } from "../endpoint/limits.js";
import type { AnyResult } from "../endpoint/result.js";
import { Misfit, slotsReader } from "../endpoint/slots.js";
import type { Handler } from "./chain.js";
import { RequestContext } from "./context.js";
import type { ServerExchange } from "./exchange.js";
import { preferredIndex } from "./negotiation.js";
import { compileOutputs } from "./outputs.js";
import { Refusal, refusalOf } from "./refusal.js";
import { RequestMessage } from "./request-message.js";
import { credentialsReader } from "./security.js";

/** What the steps of one request pass on to each other. */
interface Call {
  readonly exchange: ServerExchange;
  readonly message: RequestMessage;
  readonly context: RequestContext;
  readonly input: Record<string, unknown>;
  /** The credentials and the base's captures. */
  guardInput: Record<string, unknown> | undefined;
  /** Set by the guard if it fails, and else by the logic. */
  result: AnyResult | undefined;
}

/** A step refuses by throwing. It returns a promise only if it has to wait. */
type Step = (call: Call) => Awaitable<unknown>;

/** Stands in for the response to a request that the deadline has already answered. */
const UNSENT: ServerResponse = { status: 503, headers: {}, body: undefined };

/**
 * The way of a request through one endpoint. `endpoint` is the served one, named and under the host's
 * prefix. With a `refusal`, it is the way of a request that gets no further than its credentials.
 */
export function compileRoute(
  served: ServerEndpoint,
  endpoint: AnyEndpoint,
  limits: Limits,
  codecs: Codecs,
  refusal?: Refusal,
): Handler {
  const { inputs } = endpoint.definition;
  const baseCaptures = served.guard?.base.definition.inputs.filter(({ part }) => part.in === "path") ?? [];
  const parameters = inputs.filter((slot) => slot.part.in !== "body" && !baseCaptures.includes(slot));
  const body = inputs.filter((slot) => slot.part.in === "body");
  const read = (slots: typeof inputs): Step[] => {
    const readSlots = slotsReader(slots, codecs);
    return slots.length > 0 ? [(call) => readSlots(call.input, call.message)] : [];
  };

  const steps = [
    // Before the body is read, so a stranger can't make the server buffer an upload.
    ...readCredentials(served, codecs),
    ...(refusal ? [() => Promise.reject(refusal)] : []),
    ...read(baseCaptures),
    ...runGuard(served),
    ...negotiate(endpoint),
    ...read(parameters),
    ...read(body),
    runLogic(served),
  ];
  const encode = compileOutputs(endpoint, codecs);

  function proceed(call: Call, from: number): Awaitable<ServerResponse> {
    try {
      for (let index = from; index < steps.length && !call.result; index++) {
        const pending = (steps[index] as Step)(call);
        if (pending instanceof Promise)
          return pending.then(
            // A result that is late is still encoded, so that its lazy body gets closed.
            () => (call.exchange.overdue && !call.result ? UNSENT : proceed(call, index + 1)),
            (error) => answer(call, error),
          );
      }
      const response = encode(call.result as AnyResult, call.exchange);
      return response instanceof Promise ? response.catch((error: unknown) => answer(call, error)) : response;
    } catch (error) {
      return answer(call, error);
    }
  }

  return (exchange) => {
    const [message, context] = [new RequestMessage(exchange, limits), new RequestContext(exchange, endpoint)];
    return proceed({ exchange, message, context, input: {}, guardInput: undefined, result: undefined }, 0);
  };
}

const answer = ({ exchange }: Call, error: unknown) =>
  exchange.answer(error instanceof Misfit ? refusalOf(error) : error);

function readCredentials({ endpoint }: ServerEndpoint, codecs: Codecs): Step[] {
  const { security } = endpoint.definition;
  if (security.length === 0) return [];
  const read = credentialsReader(security, codecs);
  return [(call) => read((call.guardInput = {}), call.message)];
}

function runGuard({ guard, recover }: ServerEndpoint): Step[] {
  if (!guard) return [];
  const run = invoker(guard.logic, recover, (call, result) => {
    if (result?.ok === true) call.context.principal = result.value;
    else if (result?.ok === false) call.result = result;
    else throw new TypeError("The guard gave no result. Return ok(principal) or fail(…).");
  });
  return [(call) => run(call, Object.assign(call.guardInput ?? {}, call.input))];
}

function runLogic({ logic, recover }: ServerEndpoint): Step {
  const run = invoker(logic, recover, (call, result) => {
    call.result = result;
  });
  return (call) => run(call, call.input);
}

/** Calls a function of the user's, and gives `use` its result, or what `recover` makes of an exception. */
function invoker(
  logic: AnyLogic,
  recover: ServerEndpoint["recover"],
  use: (call: Call, result: AnyResult) => void,
) {
  const recovered = (thrown: unknown): AnyResult => {
    // A refusal comes from reading a lazy input, and is not the logic's own failure.
    const result = thrown instanceof Refusal ? undefined : recover?.(thrown);
    if (!result) throw thrown;
    return result;
  };
  return (call: Call, input: Record<string, unknown>): Awaitable<void> => {
    let result: ReturnType<AnyLogic>;
    try {
      result = logic(input, call.context);
    } catch (thrown) {
      result = recovered(thrown);
    }
    if (!isThenable(result)) return use(call, result);
    return Promise.resolve(result).then(
      (given) => use(call, given),
      (thrown) => use(call, recovered(thrown)),
    );
  };
}

const isThenable = <T>(value: T | PromiseLike<T>): value is PromiseLike<T> =>
  typeof (value as PromiseLike<T>)?.then === "function";

function negotiate({ definition }: AnyEndpoint): Step[] {
  if (socketOf(definition)) return [requireUpgrade];
  const offers = offersOf(definition);
  const check: Step = ({ message }) => {
    if (preferredIndex(message.header("accept"), offers) >= 0) return;
    throw new Refusal("not-acceptable", `Expected an Accept that allows ${offers.join(" or ")}`);
  };
  return offers.length > 0 ? [check] : [];
}

const requireUpgrade: Step = ({ exchange }) => {
  if (exchange.link.upgrading) return;
  throw new Refusal("upgrade-required", "Expected a WebSocket handshake", {
    headers: { upgrade: "websocket" },
  });
};
