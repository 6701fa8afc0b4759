import { generatedCodecs } from "../../codec/generated/index.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { Limits } from "../../endpoint/limits.js";
import { type Done, intercepted, type Responder } from "./chain.js";
import { withDeadline } from "./deadline.js";
import { Drain } from "./drain.js";
import { ServerExchange, type ServerState } from "./exchange.js";
import type { Host } from "./host.js";
import { underPrefix } from "./prefix.js";
import { Refusal } from "./refusal.js";
import { respond } from "./response/respond.js";
import { compileRoute } from "./route.js";
import { Router, segmentsOf } from "./router.js";
import type { ServedEntry, Setup } from "./setup.js";

// The way of a request:
//
//   host → Pipeline.serve → interceptors → deadline → the steps in route.ts → respond → host
//
// This file has the outer way, which every request takes. route.ts has the inner one, to the logic.

/** One endpoint, ready to be routed to. Its `endpoint` is under the host's prefix. */
export interface Route extends ServedEntry {
  readonly limits: Limits;
  /** The interceptors, the deadline and the endpoint's steps. */
  readonly responder: Responder;
}

const codecs = generatedCodecs("server");

/** The endpoints of one server, mounted under one prefix. */
export class Pipeline implements ServerState {
  readonly setup: Setup;
  readonly routes: readonly Route[];
  readonly router = new Router<Route>();
  readonly drain = new Drain();
  readonly #unmatched: Responder;
  readonly #shuttingDown: Responder;

  constructor(setup: Setup, prefix: string) {
    this.setup = setup;
    this.#unmatched = intercepted(setup.interceptors, refuseUnmatched);
    this.#shuttingDown = intercepted(setup.interceptors, refuseForShutdown);
    this.routes = setup.entries.map(({ served, endpoint }) =>
      this.compile({ served, endpoint: this.announce(underPrefix(endpoint, prefix)) }),
    );
    for (const route of this.routes) this.router.add(route.endpoint.definition, route);
  }

  /** Tells the interceptors of an endpoint, before its first request. */
  announce(endpoint: AnyEndpoint): AnyEndpoint {
    for (const interceptor of this.setup.interceptors) interceptor.prepare?.(endpoint);
    return endpoint;
  }

  /** All the work that depends only on the endpoint. */
  compile(entry: ServedEntry): Route {
    const limits = { ...this.setup.limits, ...entry.endpoint.definition.limits };
    return { ...entry, limits, responder: this.#responderOf(entry, limits) };
  }

  #responderOf(entry: ServedEntry, limits: Limits, refusal?: Refusal): Responder {
    const steps = compileRoute(entry, codecs, refusal);
    return intercepted(this.setup.interceptors, withDeadline(steps, limits.deadlineMs));
  }

  /** Answers a request to an endpoint. */
  serve(host: Host, route: Route): void {
    this.#begin(host, route, route.responder);
  }

  /** Answers a request that no endpoint matches. */
  reject(host: Host): void {
    this.#begin(host, undefined, this.#unmatched);
  }

  /** Answers with a refusal that the host has decided on. Missing credentials still come first. */
  refuse(host: Host, route: Route, refusal: Refusal): void {
    this.#begin(host, route, this.#responderOf(route, route.limits, refusal));
  }

  /** Tells the interceptors of a request to an endpoint that a hook of the host answers. */
  observe(host: Host, route: Route, elapsedMs: number): void {
    const exchange = new ServerExchange(host, route, this);
    for (const interceptor of this.setup.interceptors)
      exchange.notify(() => interceptor.observe?.(exchange, elapsedMs), undefined);
    host.watchHead?.((status) => exchange.hostWritesHead(status));
  }

  methodsAt(url: string): string[] {
    return this.router.methodsAt(segmentsOf(url));
  }

  #begin(host: Host, route: Route | undefined, responder: Responder): void {
    const exchange = new ServerExchange(host, route, this);
    host.watchHead?.((status) => exchange.hostWritesHead(status));
    this.drain.working++;
    (this.drain.begun ? this.#shuttingDown : responder)(exchange, this.#finish);
  }

  readonly #finish: Done = (response, exchange) => {
    this.drain.working--;
    if (this.drain.announced) exchange.host.retire();
    respond(response, exchange);
  };
}

const NOT_FOUND = new Refusal("not-found", "No endpoint has this path");
const BROKEN_ESCAPE = new Refusal("invalid-input", "path: Not valid percent-encoded UTF-8", {
  errors: [{ in: "path", message: "Not valid percent-encoded UTF-8" }],
});
const SHUTTING_DOWN = new Refusal(
  "shutting-down",
  "The server is shutting down, and has not acted on the request",
);

const refuseForShutdown: Responder = (exchange, done) => done(exchange.answer(SHUTTING_DOWN), exchange);
const refuseUnmatched: Responder = (exchange, done) =>
  done(exchange.answer(whyUnmatched(exchange)), exchange);

function whyUnmatched(exchange: ServerExchange): Refusal {
  const { url, method } = exchange.host;
  if (url.includes("%") && !segmentsOf(url)) return BROKEN_ESCAPE;
  const methods = exchange.allowedMethods();
  if (methods.length === 0 || methods.includes(method)) return NOT_FOUND;
  const allow = methods.join(", ");
  return new Refusal("method-not-allowed", `This path allows ${allow}`, { headers: { allow } });
}
