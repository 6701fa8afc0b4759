import { platform } from "#platform";
import type { Context } from "../../../endpoint/shared/context.js";
import type { Endpoints } from "../../../endpoint/shared/implemented.js";
import { RequestContext } from "../../pipeline/context.js";
import { Pipeline } from "../../pipeline/pipeline.js";
import { checkHandler, type HandlerOptions } from "../handler-setup.js";
import { targetOf } from "../target.js";
import { FetchHost } from "./host.js";

/** What Bun, Deno, Workers and Next.js call for each request. `hostOf` gives the logic all of its arguments. */
export type FetchHandler = (request: Request, ...rest: unknown[]) => Promise<Response>;

/**
 * Serves endpoints as a function from a `Request` to a `Response`.
 *
 * @example
 * ```ts
 * import { endpoint, ok, text } from "tapir-ts";
 * import { handle, toFetchHandler } from "tapir-ts/fetch";
 *
 * const hello = handle(endpoint.get("/hello").out(text()), () => ok("Hello"));
 * export default { fetch: toFetchHandler(hello) };
 * ```
 */
export function toFetchHandler(endpoints: Endpoints, options: HandlerOptions = {}): FetchHandler {
  const { setup, prefix, logger } = checkHandler("toFetchHandler()", endpoints, options, platform);
  const pipeline = new Pipeline(setup, prefix);
  const handler: FetchHandler = (...args) => {
    const { method, url } = args[0];
    const target = targetOf(pipeline, method, url.slice(url.indexOf("/", url.indexOf("//") + 2)));
    const host = new FetchHost(args, target, logger);
    if (target.route) pipeline.serve(host, target.route);
    else pipeline.reject(host);
    return host.response();
  };
  // Deno passes only as many arguments as a handler's `length` asks for.
  return Object.defineProperty(handler, "length", { value: 2 });
}

/**
 * The arguments that the handler was called with. Name their types, as in `hostOf<[Request, Env]>(context)`.
 *
 * @example
 * ```ts
 * import { endpoint, ok, text } from "tapir-ts";
 * import { handle, hostOf } from "tapir-ts/fetch";
 *
 * handle(endpoint.get("/region").out(text()), (_, context) => {
 *   const [, env] = hostOf<[Request, { REGION: string }]>(context);
 *   return ok(env.REGION);
 * });
 * ```
 */
export function hostOf<Args extends readonly unknown[] = [request: Request, ...rest: unknown[]]>(
  context: Context<unknown>,
): Args {
  // Only the caller knows what its runtime passes.
  return RequestContext.exchangeOf(context, "hostOf()").host.args as Args;
}
