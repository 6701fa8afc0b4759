import type { FastifyError, FastifyInstance, FastifyPluginAsync } from "fastify";
import { TapirError } from "../../../endpoint/error.js";
import { checkOptionNames } from "../../../endpoint/option-names.js";
import type { Endpoints } from "../../../endpoint/shared/implemented.js";
import { Pipeline } from "../../pipeline/pipeline.js";
import { checkSetup, logWarnings, type PipelineOptions } from "../../pipeline/setup.js";
import { platform } from "../node/platform.js";
import { FastifyHost, HookedHost } from "./host.js";
import { addRoutes } from "./routes.js";
import { leaveBodiesUnread } from "./unread-body.js";
import { templateOf } from "./urls.js";

/** What `toFastify` can be given. */
export interface PluginOptions extends PipelineOptions {
  /** Answers 404 and 405 under the plugin's prefix, which must be its own. By default they are the host's. */
  readonly reject?: boolean | undefined;
}

/**
 * A plugin for your own Fastify app, with one route for each endpoint. It changes nothing outside its scope.
 *
 * @example
 * ```ts
 * import Fastify from "fastify";
 * import { endpoint, ok } from "tapir-ts";
 * import { handle, toFastify } from "tapir-ts/server";
 *
 * const ping = handle(endpoint.get("/ping"), () => ok());
 * await Fastify().register(toFastify([ping]), { prefix: "/api" });
 * ```
 */
export function toFastify(endpoints: Endpoints, options: PluginOptions = {}): FastifyPluginAsync {
  checkOptionNames("toFastify()", options, {
    interceptors: true,
    limits: true,
    onRefusal: true,
    reject: true,
  });
  const setup = checkSetup(endpoints, options, platform);
  return async function tapir(app, registered) {
    const misplaced = ["interceptors", "onRefusal"].find((name) => name in registered);
    if (misplaced)
      throw new TapirError("INVALID_OPTION", `Give ${misplaced} to toFastify(), not to register().`);
    if (options.reject && app.prefix === Object.getPrototypeOf(app).prefix) {
      throw new TapirError(
        "INVALID_OPTION",
        "reject: true would take over the host's 404s. Register the plugin with a prefix of its own.",
      );
    }
    await mount(app, new Pipeline(setup, templateOf(app.prefix)), { reject: options.reject, hooked: true });
  };
}

export async function mount(
  app: FastifyInstance,
  pipeline: Pipeline,
  { reject, hooked }: { readonly reject: boolean | "if-free" | undefined; readonly hooked: boolean },
): Promise<void> {
  logWarnings(pipeline.setup, app.log);
  leaveBodiesUnread(app);
  const rejects = reject ? rejectUnmatched(app, pipeline, hooked, reject === "if-free") : false;
  // Fastify's close() would wait for ever on an open stream.
  app.addHook("preClose", (done) => {
    pipeline.drain.begin();
    done();
  });
  await addRoutes(app, pipeline, {
    unmatched: (host) => (rejects ? pipeline.reject(host) : host.reply.callNotFound()),
    preflights: !rejects && pipeline.setup.interceptors.some((interceptor) => interceptor.preflights),
    hooked,
  });
}

/** What Fastify says of a Content-Type, even for a path that no route has. */
const CONTENT_TYPE_ERRORS = new Set(["FST_ERR_CTP_INVALID_MEDIA_TYPE", "FST_ERR_ROUTE_MISSING_CONTENT_TYPE"]);

/** Takes over the 404s, and returns whether it could. With `yields`, an app keeps its own not-found handler. */
function rejectUnmatched(
  app: FastifyInstance,
  pipeline: Pipeline,
  hooked: boolean,
  yields: boolean,
): boolean {
  const HostClass = hooked ? HookedHost : FastifyHost;
  app.setErrorHandler((error: FastifyError, request, reply) => {
    if (!request.is404 || !CONTENT_TYPE_ERRORS.has(error.code)) throw error;
    pipeline.reject(new HostClass(request, reply));
  });
  try {
    app.setNotFoundHandler((request, reply) => pipeline.reject(new HostClass(request, reply)));
    return true;
  } catch (error) {
    // Fastify has no way to ask.
    if (yields) return false;
    throw error;
  }
}
