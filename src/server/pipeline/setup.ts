import type { Entry } from "../../endpoint/api.js";
import type { Definition } from "../../endpoint/definition.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import { checkLimits, DEFAULT_LIMITS, type Limits } from "../../endpoint/limits.js";
import type { Logger } from "../../endpoint/shared/context.js";
import type { Endpoints, ServerEndpoint } from "../../endpoint/shared/implemented.js";
import type { Interceptor } from "../../endpoint/shared/interceptor.js";
import { verified } from "../../endpoint/verify/verify.js";
import { checkGuarded } from "../logic/guard.js";
import type { Platform } from "./platform.js";
import type { OnRefusal } from "./refusal.js";
import { warningsOf } from "./warnings.js";

/** What every way of serving takes. */
export interface PipelineOptions {
  /** The first is the outermost. */
  readonly interceptors?: readonly Interceptor[] | undefined;
  readonly limits?: Partial<Limits> | undefined;
  readonly onRefusal?: OnRefusal | undefined;
}

/** An endpoint under its final name, with what serves it. */
export interface ServedEntry {
  readonly endpoint: AnyEndpoint;
  readonly served: ServerEndpoint;
  /** Slots to read in place of the endpoint's own, where the inputs come in another form. */
  readonly inputs?: Definition["inputs"];
}

/** What a user gave to be served, checked. */
export interface Setup {
  readonly entries: readonly ServedEntry[];
  readonly interceptors: readonly Interceptor[];
  /** The server's own, where no endpoint overrides them. */
  readonly limits: Limits;
  readonly onRefusal: OnRefusal | undefined;
  readonly platform: Platform;
}

/** Throws for each mistake that can be told before a host has said where the endpoints are mounted. */
export function checkSetup(endpoints: Endpoints, options: PipelineOptions, platform: Platform): Setup {
  return {
    entries: checkEndpoints(endpoints),
    limits: { ...DEFAULT_LIMITS, ...platform.limits, ...checkLimits(options.limits) },
    interceptors: checkInterceptors(options.interceptors ?? []),
    onRefusal: options.onRefusal,
    platform,
  };
}

/** What may go wrong with some values, in an API that starts all the same. */
export function logWarnings({ entries }: Setup, logger: Logger): void {
  for (const warning of entries.flatMap(({ endpoint }) => warningsOf(endpoint))) logger.warn(warning);
}

export function checkEndpoints(endpoints: Endpoints): ServedEntry[] {
  checkReady(endpoints);
  return verified(endpoints).map(checkServed);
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

function checkServed({ endpoint, served }: Entry): ServedEntry {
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
