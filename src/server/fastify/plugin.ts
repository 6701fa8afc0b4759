import type { FastifyInstance, FastifyPluginAsync } from "fastify";
import { TapirError } from "../../endpoint/error.js";
import type { Endpoints } from "../../endpoint/implemented.js";
import { type Pipeline, type PipelineOptions, preparePipeline } from "../pipeline.js";
import { FastifyLink } from "./link.js";
import { addRoutes } from "./routes.js";
import { templateOf } from "./urls.js";

/** What `toFastify` can be given. */
export interface PluginOptions extends PipelineOptions {
  /** Answers 404 and 405 under the plugin's prefix, which must be its own. By default they are the host's. */
  readonly reject?: boolean | undefined;
}

/** A plugin for your own Fastify app, with one route for each endpoint. It changes nothing outside its scope. */
export function toFastify(endpoints: Endpoints, options: PluginOptions = {}): FastifyPluginAsync {
  const mountAt = preparePipeline(endpoints, options);
  return async function tapir(app) {
    if (options.reject && app.prefix === Object.getPrototypeOf(app).prefix) {
      throw new TapirError(
        "INVALID_OPTION",
        "reject: true would take over the host's 404s. Register the plugin with a prefix of its own.",
      );
    }
    await mount(app, mountAt(templateOf(app.prefix)), options);
  };
}

export async function mount(
  app: FastifyInstance,
  pipeline: Pipeline,
  { reject, interceptors = [] }: PluginOptions,
): Promise<void> {
  // A body stays unread until the guard has passed and its part asks for it.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", (_request, stream, done) => done(null, stream));
  if (reject) app.setNotFoundHandler((request, reply) => pipeline.reject(new FastifyLink(request, reply)));
  await addRoutes(app, pipeline, {
    unmatched: (link) => (reject ? pipeline.reject(link) : link.reply.callNotFound()),
    preflights: !reject && interceptors.some((interceptor) => interceptor.preflights),
  });
}
