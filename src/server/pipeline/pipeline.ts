import { generatedCodecs } from "../../codec/generated/index.js";
import type { Entry } from "../../endpoint/api.js";
import { derive } from "../../endpoint/builder.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import { checkLimits, DEFAULT_LIMITS, type Limits } from "../../endpoint/limits.js";
import { joinPaths, parsePath } from "../../endpoint/path.js";
import type { Endpoints, ServerEndpoint } from "../../endpoint/shared/implemented.js";
import type { Interceptor } from "../../endpoint/shared/interceptor.js";
import { verified } from "../../endpoint/verify/verify.js";
import { checkGuarded } from "../logic/guard.js";
import { type Done, intercepted, type Responder } from "./chain.js";
import { withDeadline } from "./deadline.js";
import { Drain } from "./drain.js";
import { ServerExchange, type ServerState } from "./exchange.js";
import type { Host } from "./host.js";
import { methodsAt, segmentsOf } from "./matcher.js";
import { type OnRefusal, Refusal } from "./refusal.js";
import { respond } from "./response/respond.js";
import { compileRoute } from "./route.js";

/** What both `serve` and `toFastify` take. */
export interface PipelineOptions {
  /** The first is the outermost. */
  readonly interceptors?: readonly Interceptor[] | undefined;
  readonly limits?: Partial<Limits> | undefined;
  readonly onRefusal?: OnRefusal | undefined;
}

/** One endpoint, ready for a framework to route to. */
export interface Route {
  readonly served: ServerEndpoint;
  /** Named, and under the host's prefix. */
  readonly endpoint: AnyEndpoint;
  readonly limits: Limits;
  readonly serve: (host: Host) => void;
  /** Answers with a refusal that the framework has already decided on. */
  refuse(host: Host, refusal: Refusal): void;
}

export interface Pipeline {
  readonly routes: readonly Route[];
  /** The server's own, where no endpoint overrides them. */
  readonly limits: Limits;
  readonly drain: Drain;
  /** Answers a request that no endpoint matches. */
  reject(host: Host): void;
}

const codecs = generatedCodecs("server");

/** Checks the endpoints at once. The prefix is known only when a host mounts them. */
export function preparePipeline(
  endpoints: Endpoints,
  options: PipelineOptions,
): (prefix: string) => Pipeline {
  checkReady(endpoints);
  const entries = verified(endpoints).map(checkServed);
  const serverLimits = { ...DEFAULT_LIMITS, ...checkLimits(options.limits) };
  const interceptors = checkInterceptors(options.interceptors ?? []);

  return (prefix) => {
    const drain = new Drain();
    const server: ServerState = {
      onRefusal: options.onRefusal,
      drain,
      methodsAt: (url) => methodsAt(definitions, url),
    };
    const turnAway = intercepted(interceptors, refusing(shuttingDown));
    const entrance = (handler: Responder, endpoint: AnyEndpoint | undefined, limits: Limits) => {
      const handle = intercepted(interceptors, handler);
      const send: Done = (response, exchange) => {
        drain.working--;
        if (drain.begun) exchange.host.retire();
        respond(response, exchange, limits);
      };
      return (host: Host) => {
        drain.working++;
        (drain.begun ? turnAway : handle)(new ServerExchange(host, endpoint, server), send);
      };
    };
    const routes = entries.map(({ served, endpoint: named }): Route => {
      const endpoint = mounted(named, prefix);
      const limits = { ...serverLimits, ...endpoint.definition.limits };
      for (const interceptor of interceptors) interceptor.prepare?.(endpoint);
      const handler = (refusal?: Refusal) =>
        withDeadline(compileRoute(served, endpoint, limits, codecs, refusal), limits.deadlineMs);
      const refuse = (host: Host, refusal: Refusal) => entrance(handler(refusal), endpoint, limits)(host);
      return { served, endpoint, limits, serve: entrance(handler(), endpoint, limits), refuse };
    });
    const definitions = routes.map(({ endpoint }) => endpoint.definition);
    return {
      routes,
      limits: serverLimits,
      drain,
      reject: entrance(refusing(rejectionOf), undefined, serverLimits),
    };
  };
}

/** Names the usual things that are one step short of being served. */
function checkReady(given: unknown): void {
  if (Array.isArray(given)) return given.forEach(checkReady);
  const has = (method: string) => typeof Object(given)[method] === "function";
  const unready = (what: string) => new TapirError("INVALID_API", `Among the endpoints to serve is ${what}.`);
  if (given === undefined) throw unready("undefined. Serve what handle() or implement() gives");
  if (typeof given === "function") throw unready("a function. Call it, and serve what it gives");
  if (has("then")) throw unready("a promise. Await it");
  if (has("protect")) throw unready("a guard. Serve what its handle() or implement() gives");
  if (has("interceptor")) throw unready("a metrics back end. Serve metrics.endpoint");
  if (has("intercept")) throw unready("an interceptor. Move it to interceptors");
}

function checkServed({ endpoint, served }: Entry): { endpoint: AnyEndpoint; served: ServerEndpoint } {
  if (!served)
    throw new TapirError(
      "MISSING_HANDLER",
      `${endpoint.show()} has no logic. Serve what handle() or implement() gives.`,
    );
  checkGuarded(served, endpoint);
  return { endpoint, served };
}

function checkInterceptors(interceptors: readonly Interceptor[]): readonly Interceptor[] {
  if (!Array.isArray(interceptors))
    throw new TapirError("INVALID_OPTION", "interceptors must be a list, such as [metrics.interceptor()].");
  const index = interceptors.findIndex((interceptor) => typeof interceptor?.intercept !== "function");
  if (index < 0) return [...interceptors];
  throw new TapirError(
    "INVALID_OPTION",
    `interceptors[${index}] has no intercept(). Call what makes it, as in metrics.interceptor() or cors({ … }).`,
  );
}

function mounted(endpoint: AnyEndpoint, prefix: string): AnyEndpoint {
  if (!prefix) return endpoint;
  const pathTemplate = joinPaths(prefix, endpoint.definition.pathTemplate);
  return derive(endpoint, { pathTemplate, segments: parsePath(pathTemplate) });
}

const refusing =
  (refusalFor: (exchange: ServerExchange) => Refusal): Responder =>
  (exchange, done) =>
    done(exchange.answer(refusalFor(exchange)), exchange);

const shuttingDown = () =>
  new Refusal("shutting-down", "The server is shutting down, and has not acted on the request");

function rejectionOf(exchange: ServerExchange): Refusal {
  const { url, method } = exchange.host;
  if (!segmentsOf(url)) {
    const message = "Not valid percent-encoded UTF-8";
    return new Refusal("invalid-input", `path: ${message}`, { errors: [{ in: "path", message }] });
  }
  const methods = exchange.allowedMethods();
  if (methods.length === 0 || methods.includes(method))
    return new Refusal("not-found", "No endpoint has this path");
  const allow = methods.join(", ");
  return new Refusal("method-not-allowed", `This path allows ${allow}`, { headers: { allow } });
}
