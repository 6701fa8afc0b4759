import { type FastifyInstance, type FastifyServerOptions, fastify, LogController } from "fastify";
import { TapirError } from "../../endpoint/error.js";
import type { Endpoints } from "../../endpoint/implemented.js";
import { type PipelineOptions, preparePipeline } from "../pipeline.js";
import { FastifyLink } from "./link.js";
import { mount } from "./plugin.js";

/** What `serve` takes. */
export interface ServeOptions extends PipelineOptions {
  readonly endpoints: Endpoints;
  /** 0 picks a free port. */
  readonly port: number;
  /** "localhost" by default. In a container, use "0.0.0.0". */
  readonly host?: string | undefined;
  /** pino's options, or false for no log. */
  readonly logger?: FastifyServerOptions["logger"];
  /** Fastify's options, or an instance of your own. */
  readonly fastify?: FastifyServerOptions | FastifyInstance | undefined;
}

/** A running server. */
export interface Server extends AsyncDisposable {
  readonly url: string;
  readonly app: FastifyInstance;
  readonly close: () => Promise<void>;
  readonly closed: Promise<void>;
}

/** Starts a whole server. */
export async function serve(options: ServeOptions): Promise<Server> {
  const { port, host = "localhost", logger = true, fastify: given = {} } = options;
  const pipeline = preparePipeline(options.endpoints, options)("");
  const app =
    "register" in given
      ? given
      : fastify({
          logger,
          logController: new LogController({ disableRequestLogging: true }),
          forceCloseConnections: true,
          frameworkErrors: (_error, request, reply) => pipeline.reject(new FastifyLink(request, reply)),
          ...given,
          routerOptions: { ignoreTrailingSlash: true, maxParamLength: 16_384, ...given.routerOptions },
        });
  await app.register((scope) => mount(scope, pipeline, { ...options, reject: true }));
  await app.ready();
  const url = await app.listen({ port, host }).catch(async (cause: Error) => {
    await app.close();
    throw new TapirError("LISTEN_FAILED", `Can't listen on ${host}:${port}: ${cause.message}`, { cause });
  });
  let close = async () => {};
  const closed = new Promise<void>((resolve) => {
    close = () => app.close().then(resolve);
  });
  return { url, app, close, closed, [Symbol.asyncDispose]: close };
}
