import type {
  FastifyError,
  FastifyInstance,
  FastifyReply,
  FastifyRequest,
  HTTPMethods,
  RouteOptions,
} from "fastify";
import { bodyOf, socketOf } from "../../../endpoint/definition.js";
import { routeKeyOf } from "../../../endpoint/path.js";
import type { Pipeline, Route } from "../../pipeline/pipeline.js";
import { Refusal } from "../../pipeline/refusal.js";
import { capturesOf } from "./captures.js";
import { observeHookAnswers } from "./hook-answers.js";
import { FastifyHost, HookedHost, TimedHost } from "./host.js";
import { RouteTable } from "./route-table.js";
import { listenFirst, quoteBoundaries } from "./unread-body.js";
import { urlOf } from "./urls.js";
import { enableSockets, socketRoute } from "./web-socket.js";

export interface Mounting {
  /** Answers a request that the router matched and the endpoint's path doesn't. */
  unmatched(host: FastifyHost): void;
  readonly preflights: boolean;
  /** Whether the app may have hooks of its own. If not, its routes take a cheaper way. */
  readonly hooked: boolean;
}

/** Adds one route for each endpoint, and then the extra routes that lead to the same endpoints. */
export async function addRoutes(app: FastifyInstance, pipeline: Pipeline, mounting: Mounting): Promise<void> {
  const { routes } = pipeline;
  const keyOf = (method: string | undefined, { endpoint }: Route) =>
    `${method} ${routeKeyOf(endpoint.definition.pathTemplate)}`;
  const declared = new Set(routes.map((route) => keyOf(route.endpoint.definition.method, route)));
  const table = new RouteTable(app);
  const add = (scope: FastifyInstance, group: Route[]) => {
    for (const route of group) {
      const hooked = mounting.hooked || route.served.routeOptions !== undefined;
      const options = optionsOf(app, pipeline, route, !declared.has(keyOf("HEAD", route)), {
        ...mounting,
        hooked,
      });
      table.add(
        scope,
        route,
        hooked ? observeHookAnswers(pipeline, route, listenFirst(scope, route, options)) : options,
      );
    }
  };

  const sockets = routes.filter(({ endpoint }) => socketOf(endpoint.definition));
  const plain = routes.filter((route) => !sockets.includes(route));
  add(app, plain);
  if (sockets.length > 0) {
    // In a scope of their own, because the plugin takes over every route that it sees.
    await app.register(async (scope) => {
      await enableSockets(scope, pipeline, sockets);
      add(scope, sockets);
      for (const route of sockets) table.addSpellings(scope, route);
    });
  }
  for (const route of plain) table.addSpellings(app, route);
  if (!mounting.preflights) return;
  const handler = (request: FastifyRequest, reply: FastifyReply) =>
    pipeline.reject(new HookedHost(request, reply));
  for (const route of routes) table.addPreflight(app, route, handler);
}

function optionsOf(
  app: FastifyInstance,
  pipeline: Pipeline,
  route: Route,
  answersHead: boolean,
  mounting: Mounting,
): RouteOptions {
  const { definition } = route.served.endpoint;
  const given = route.served.routeOptions as Partial<RouteOptions> | undefined;
  const captures = capturesOf(route);
  const timed = given?.handlerTimeout || (app.initialConfig as { handlerTimeout?: number }).handlerTimeout;
  const HostClass = timed ? TimedHost : mounting.hooked ? HookedHost : FastifyHost;
  const serve = (host: FastifyHost) => {
    if (!captures.filled(host.request)) return mounting.unmatched(host);
    if (mounting.hooked) host.holdBodyBack();
    pipeline.serve(host, route);
  };
  const socket = socketOf(definition);
  const options: RouteOptions = {
    ...given,
    method:
      definition.method === "GET" && answersHead && !socket
        ? ["GET", "HEAD"]
        : (definition.method as HTTPMethods),
    url: urlOf(definition.segments),
    // Fastify's own HEAD route would read a stream to its end.
    exposeHeadRoute: false,
    handler: (request, reply) => serve(new HostClass(request, reply, captures.read)),
    errorHandler(error: FastifyError, request: FastifyRequest, reply: FastifyReply) {
      if (error.code === "FST_ERR_CTP_INVALID_MEDIA_TYPE")
        return pipeline.refuse(new HostClass(request, reply, captures.read), route, malformedType(route));
      if (given?.errorHandler) return given.errorHandler.call(this, error, request, reply);
      throw error;
    },
  };
  return socket ? socketRoute(options, captures.read, serve) : quoteBoundaries(route, options);
}

function malformedType({ endpoint }: Route): Refusal {
  const types = bodyOf(endpoint.definition.inputs)?.formats.map(({ mediaType }) => mediaType);
  return new Refusal(
    "unsupported-media-type",
    types ? `Expected a Content-Type of ${types.join(" or ")}` : "The Content-Type is malformed",
  );
}
