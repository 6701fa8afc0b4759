import type { IncomingMessage, ServerResponse } from "node:http";
import type { Context } from "../../../endpoint/shared/context.js";
import type { Endpoints } from "../../../endpoint/shared/implemented.js";
import { RequestContext } from "../../pipeline/context.js";
import type { Pipeline } from "../../pipeline/pipeline.js";
import { checkHandler, type HandlerOptions } from "../handler-setup.js";
import { type Target, targetOf } from "../target.js";
import { HandlerHost, MiddlewareHost } from "./handler-host.js";
import { type ExpressApp, Mounts } from "./mounts.js";
import { platform } from "./platform.js";

/** A listener for Node's server, and a middleware for Express. */
export type NodeHandler = (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;

/**
 * Serves endpoints on Node's own request and response. With a `next`, as in Express, a request that no
 * endpoint matches goes there. Without one, it gets 404 or 405.
 *
 * @example
 * ```ts
 * import { createServer } from "node:http";
 * import { endpoint, ok, text } from "tapir-ts";
 * import { handle, toNodeHandler } from "tapir-ts/node";
 *
 * const hello = handle(endpoint.get("/hello").out(text()), () => ok("Hello"));
 * createServer(toNodeHandler(hello)).listen(8080);
 * ```
 */
export function toNodeHandler(endpoints: Endpoints, options: HandlerOptions = {}): NodeHandler {
  const { setup, prefix, logger } = checkHandler("toNodeHandler()", endpoints, options, platform);
  const mounts = new Mounts(setup, prefix);

  const handler: NodeHandler = (request, response, next) => {
    const { pipeline, url } = mounts.locate(request);
    const target = targetOf(pipeline, request.method as string, url);
    if (!target.route && next && !isPreflight(request, pipeline, target)) return next();
    // A framework that passes no `next`, such as Next.js, may have parsed the body all the same.
    const host =
      next || request.readableDidRead
        ? new MiddlewareHost(next ? [request, response, next] : [request, response], target, logger)
        : new HandlerHost([request, response], target, logger);
    host.holdBodyBack();
    if (target.route) pipeline.serve(host, target.route);
    else pipeline.reject(host);
  };

  // Express tells its path only to what it takes for an app: a function with `handle` and `set`.
  const app = Object.assign(handler, {
    mountpath: undefined as unknown,
    handle: handler,
    set: () => {},
    emit: (event: string, parent: ExpressApp) => event === "mount" && mounts.add(parent, app.mountpath),
  });
  return app;
}

function isPreflight({ method, headers }: IncomingMessage, pipeline: Pipeline, { path }: Target): boolean {
  return (
    method === "OPTIONS" &&
    "access-control-request-method" in headers &&
    pipeline.setup.interceptors.some(({ preflights }) => preflights) &&
    pipeline.router.methodsAt(path).length > 0
  );
}

/**
 * The arguments that the handler was called with. Name their types to get a framework's own.
 *
 * @example
 * ```ts
 * import type { Request, Response } from "express";
 * import { endpoint, ok, text } from "tapir-ts";
 * import { handle, hostOf } from "tapir-ts/node";
 *
 * handle(endpoint.get("/host").out(text()), (_, context) => {
 *   const [request] = hostOf<[Request, Response]>(context);
 *   return ok(request.hostname);
 * });
 * ```
 */
export function hostOf<
  Args extends readonly unknown[] = [request: IncomingMessage, response: ServerResponse],
>(context: Context<unknown>): Args {
  // Only the caller knows what its framework passes.
  return RequestContext.exchangeOf(context, "hostOf()").host.args as Args;
}
