import type { Awaitable } from "../../codec/awaitable.js";
import type { Codecs } from "../../codec/codecs.js";
import { offersOf, socketOf } from "../../endpoint/definition.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { ServerEndpoint } from "../../endpoint/shared/implemented.js";
import type { ServerResponse } from "../../endpoint/shared/interceptor.js";
import type { AnyResult } from "../../endpoint/shared/result.js";
import { MessageMismatch, slotsReader } from "../../endpoint/wire/slots.js";
import type { Done, Responder } from "./chain.js";
import { RequestContext } from "./context.js";
import type { ServerExchange } from "./exchange.js";
import { MiddlewareRun } from "./middleware.js";
import { withRecovery } from "./recovery.js";
import { Refusal, refusalOf } from "./refusal.js";
import { preferredIndex } from "./request/negotiation.js";
import { RequestMessage } from "./request/request-message.js";
import { credentialsReader } from "./request/security.js";
import { compileOutputs } from "./response/outputs.js";
import type { ServedEntry } from "./setup.js";
import { isThenable } from "./thenable.js";

/** What the steps of one request share. */
interface Call {
  readonly exchange: ServerExchange;
  readonly done: Done;
  readonly message: RequestMessage;
  readonly context: RequestContext;
  readonly input: Record<string, unknown>;
  /** The credentials and the base's captures. */
  guardInput: Record<string, unknown> | undefined;
  /** The guard's failure, after which no step runs. */
  denial: AnyResult | undefined;
}

/**
 * A step returns a promise only if it has to wait. If it returns a result, the next step gets that.
 * It refuses by throwing. For bad input it returns the mismatch instead, since a throw costs a 400 about 5%.
 */
type Step = (call: Call, result: AnyResult | undefined) => Given | PromiseLike<Given>;
type Given = AnyResult | MessageMismatch | undefined | void;

/** The way of a request through one endpoint. A `refusal`, if given, is sent once the credentials are read. */
export function compileRoute(entry: ServedEntry, codecs: Codecs, refusal?: Refusal): Responder {
  const { served, endpoint } = entry;
  const hasMiddleware = Boolean(served.middleware?.length);
  const inputs = entry.inputs ?? endpoint.definition.inputs;
  const ofBase = served.guard?.base.definition.inputs.filter(({ part }) => part.in === "path") ?? [];
  const baseCaptures = inputs.filter((slot) => ofBase.some(({ key }) => key === slot.key));
  const others = inputs.filter((slot) => !baseCaptures.includes(slot));
  const parameters = others.filter(({ part }) => part.in !== "body");
  const body = others.filter(({ part }) => part.in === "body");
  const read = (slots: typeof inputs): Step[] => {
    const readSlots = slotsReader(slots, codecs, (mismatch) => mismatch);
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
    ...(body.length > 0 ? [letBodyIn] : []),
    ...read(body),
    // Middleware runs the logic itself, since it must see the result encoded.
    ...(hasMiddleware ? [] : [runLogic(served)]),
  ];
  const encode = compileOutputs(endpoint, codecs);

  function proceed(call: Call, from: number, earlier: Given): void {
    if (earlier instanceof MessageMismatch) return refuse(call, earlier);
    let result = earlier || undefined;
    let response: Awaitable<ServerResponse>;
    try {
      for (let index = from; index < steps.length && !call.denial; index++) {
        if (call.exchange.overdue) return abandon(call);
        const given = (steps[index] as Step)(call, result);
        if (isThenable(given)) return wait(call, given, (value) => proceed(call, index + 1, value));
        if (given instanceof MessageMismatch) return refuse(call, given);
        result = given || undefined;
      }
      if (hasMiddleware && !call.denial) return runMiddleware(call);
      response = encode((call.denial ?? result) as AnyResult, call.exchange);
    } catch (error) {
      return refuse(call, error);
    }
    if (response instanceof Promise) wait(call, response, (ready) => call.done(ready, call.exchange));
    else call.done(response, call.exchange);
  }

  function runMiddleware(call: Call): void {
    if (call.exchange.overdue) return abandon(call);
    const run = new MiddlewareRun(entry, encode, call.exchange, call.input);
    wait(call, run.start(call.context), () => call.done(run.response, call.exchange));
  }

  return (exchange, done) => {
    const message = new RequestMessage(exchange, exchange.limits);
    const context = new RequestContext(exchange, endpoint);
    proceed({ exchange, done, message, context, input: {}, guardInput: undefined, denial: undefined }, 0);
  };
}

function wait<T>(call: Call, pending: PromiseLike<T>, next: (value: T) => void): void {
  Promise.resolve(pending).then(next, (error: unknown) => refuse(call, error));
}

const refuse = ({ exchange, done }: Call, error: unknown) =>
  done(exchange.answer(error instanceof MessageMismatch ? refusalOf(error) : error), exchange);

/** A deadline has answered, so this response goes nowhere. */
const abandon = ({ exchange, done }: Call) => done({ status: 503, headers: {} }, exchange);

/** A small body comes in one packet with its headers, but Node hands it over only once the handler has returned. */
const letBodyIn: Step = () => Promise.resolve();

function readCredentials({ endpoint }: ServerEndpoint, codecs: Codecs): Step[] {
  const { security } = endpoint.definition;
  if (security.length === 0) return [];
  const read = credentialsReader(security, codecs);
  return [(call) => read((call.guardInput = {}), call.message)];
}

function runGuard(served: ServerEndpoint): Step[] {
  if (!served.guard) return [];
  const run = withRecovery(served, served.guard.logic);
  return [(call) => run(Object.assign(call.guardInput ?? {}, call.input), call.context), admit];
}

const admit: Step = (call, result) => {
  if (result?.ok === true) call.context.principal = result.value;
  else if (result?.ok === false) call.denial = result;
  else throw new TypeError("The guard gave no result. Return ok(principal) or fail(…).");
};

function runLogic(served: ServerEndpoint): Step {
  const run = withRecovery(served, served.logic);
  return (call) => run(call.input, call.context);
}

function negotiate({ definition }: AnyEndpoint): Step[] {
  if (socketOf(definition)) return [requireUpgrade];
  const offers = offersOf(definition);
  const refusal = new Refusal("not-acceptable", `Expected an Accept that allows ${offers.join(" or ")}`);
  const check: Step = ({ exchange }) => {
    if (preferredIndex(exchange.host.header("accept"), offers) < 0) throw refusal;
  };
  return offers.length > 0 ? [check] : [];
}

const requireUpgrade: Step = ({ exchange }) => {
  if (exchange.host.handshake) return;
  throw new Refusal("upgrade-required", "Expected a WebSocket handshake", {
    headers: { upgrade: "websocket" },
  });
};
