import type { Server as HttpServer } from "node:http";
import type { Http2SecureServer, Http2Server } from "node:http2";
import type { Server as HttpsServer } from "node:https";
import {
  type FastifyHttp2Options,
  type FastifyHttp2SecureOptions,
  type FastifyHttpOptions,
  type FastifyHttpsOptions,
  type FastifyInstance,
  type FastifyServerOptions,
  fastify,
  LogController,
} from "fastify";
import type { Endpoints } from "../../../endpoint/shared/implemented.js";
import type { Drain } from "../../pipeline/drain.js";
import { Pipeline } from "../../pipeline/pipeline.js";
import { checkPrefix } from "../../pipeline/prefix.js";
import { checkSetup, type PipelineOptions } from "../../pipeline/setup.js";
import { deferContinue } from "../node/expect-continue.js";
import { platform } from "../node/platform.js";
import { nextRequestId } from "../request-id.js";
import { answerClientError } from "./client-error.js";
import { FastifyHost } from "./host.js";
import { mount } from "./plugin.js";
import { prefixed } from "./prefixed.js";

/** Fastify's options for any protocol, or an instance with any server, logger and type provider. */
type FastifyChoice =
  | FastifyHttpOptions<HttpServer>
  | FastifyHttpsOptions<HttpsServer>
  | FastifyHttp2Options<Http2Server>
  | FastifyHttp2SecureOptions<Http2SecureServer>
  | { readonly register: unknown; readonly listen: unknown };

/** What makes an app, whether or not it will listen. */
export interface AppOptions extends PipelineOptions {
  readonly endpoints: Endpoints;
  /** Goes before every path but those of `/metrics` and the health checks, such as "/api". */
  readonly prefix?: string | undefined;
  /** pino's options, or false for no log. An instance of your own keeps the logger that it has. */
  readonly logger?: FastifyServerOptions["logger"] | undefined;
  /** Fastify's options, such as `https`, `http2` and `trustProxy`, or an instance of your own. */
  readonly fastify?: FastifyChoice | undefined;
}

/** The app that `serve` runs, not yet ready. The endpoints are checked at once. */
export function createApp(options: AppOptions): { app: FastifyInstance; drain: Drain } {
  const { fastify: choice = {}, logger } = options;
  const endpoints = prefixed(options.endpoints, checkPrefix(options.prefix));
  const pipeline = new Pipeline(checkSetup(endpoints, options, platform), "");
  // The protocols differ only in the types of Node's own objects, which the host tells apart at run time.
  const app =
    "register" in choice
      ? (choice as FastifyInstance)
      : create(pipeline, choice as FastifyServerOptions, logger);
  limitHeaderTime(app.server, pipeline.setup.limits.headersTimeoutMs);
  deferContinue(app.server);
  // An app of our own making can answer by itself only at a timeout.
  const hooked = "register" in choice || Boolean(choice.handlerTimeout);
  void app.register((scope) => mount(scope, pipeline, { reject: "if-free", hooked }));
  return { app, drain: pipeline.drain };
}

function create(
  pipeline: Pipeline,
  given: FastifyServerOptions,
  logger: FastifyServerOptions["logger"] = true,
): FastifyInstance {
  return fastify({
    ...(!given.loggerInstance && { logger }),
    ...(given.disableRequestLogging === undefined && {
      logController: new LogController({ disableRequestLogging: true }),
    }),
    // The pipeline turns them away itself, so that they are counted.
    return503OnClosing: false,
    genReqId: nextRequestId,
    clientErrorHandler: answerClientError,
    frameworkErrors: (_error, request, reply) => pipeline.reject(new FastifyHost(request, reply)),
    ...given,
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 16_384, ...given.routerOptions },
  });
}

function limitHeaderTime(server: HttpServer, ms: number): void {
  // Node looks for late headers only now and then, every 30 s unless told otherwise. 0 means no limit to it.
  Object.assign(server, {
    headersTimeout: ms < 2 ** 31 ? Math.max(1, Math.ceil(ms)) : 0,
    connectionsCheckingInterval: Math.min(1000, Math.max(10, Math.ceil(ms / 4))),
  });
}
