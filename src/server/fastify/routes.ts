import type {
  FastifyError,
  FastifyInstance,
  FastifyReply,
  FastifyRequest,
  HTTPMethods,
  RouteOptions,
} from "fastify";
import { bodyOf, socketOf } from "../../endpoint/definition.js";
import { shapeOf } from "../../endpoint/path.js";
import type { Pipeline, Route } from "../pipeline.js";
import { Refusal } from "../refusal.js";
import { capturesOf } from "./captures.js";
import { FastifyLink } from "./link.js";
import { urlOf } from "./urls.js";
import { enableSockets, socketRoute } from "./web-socket.js";

export interface Mounting {
  /** Answers a request that the router matched and the endpoint's path doesn't. */
  unmatched(link: FastifyLink): void;
  readonly preflights: boolean;
}

/** Adds one route for each endpoint, and then the extra routes that lead to the same endpoints. */
export async function addRoutes(app: FastifyInstance, pipeline: Pipeline, mounting: Mounting): Promise<void> {
  const { routes } = pipeline;
  const keyOf = (method: string | undefined, { endpoint }: Route) =>
    `${method} ${shapeOf(endpoint.definition.pathTemplate)}`;
  const declared = new Set(routes.map((route) => keyOf(route.endpoint.definition.method, route)));
  const add = (scope: FastifyInstance, group: Route[]) => {
    const planned = group.map((route) => ({
      route,
      options: optionsOf(route, !declared.has(keyOf("HEAD", route)), mounting),
    }));
    for (const { options } of planned) scope.route({ ...options });
    return planned.map(
      ({ route, options }) =>
        () =>
          addExtras(scope, options, extraUrlsOf(route, scope)),
    );
  };

  const isSocket = ({ endpoint }: Route) => socketOf(endpoint.definition) !== undefined;
  const sockets = routes.filter(isSocket);
  const extras = add(
    app,
    routes.filter((route) => !isSocket(route)),
  );
  if (sockets.length > 0) {
    // In a scope of their own, because the plugin takes over every route that it sees.
    await app.register(async (scope) => {
      await enableSockets(scope, Math.max(...sockets.map(({ limits }) => limits.messageBytes)));
      for (const addLater of add(scope, sockets)) addLater();
    });
  }
  for (const addLater of extras) addLater();
  if (mounting.preflights) for (const route of routes) addPreflight(app, route, pipeline);
}

function optionsOf(route: Route, answersHead: boolean, mounting: Mounting): RouteOptions {
  const { definition } = route.served.endpoint;
  const given = route.served.routeOptions as Partial<RouteOptions> | undefined;
  const captures = capturesOf(route);
  const serve = (link: FastifyLink) =>
    captures.filled(link.request) ? route.serve(link) : mounting.unmatched(link);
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
    handler: (request, reply) => serve(new FastifyLink(request, reply, captures.read)),
    errorHandler(error: FastifyError, request: FastifyRequest, reply: FastifyReply) {
      if (error.code === "FST_ERR_CTP_INVALID_MEDIA_TYPE")
        return route.refuse(new FastifyLink(request, reply, captures.read), malformedType(route));
      if (given?.errorHandler) return given.errorHandler.call(this, error, request, reply);
      throw error;
    },
  };
  return socket ? socketRoute(options, captures.read, serve) : options;
}

function malformedType({ endpoint }: Route): Refusal {
  const types = bodyOf(endpoint.definition.inputs)?.formats.map(({ mediaType }) => mediaType);
  return new Refusal(
    "unsupported-media-type",
    types ? `Expected a Content-Type of ${types.join(" or ")}` : "The Content-Type is malformed",
  );
}

/** The other spellings of an endpoint's path: with a last slash, and with nothing for `{*rest}`. */
function extraUrlsOf({ served }: Route, app: FastifyInstance): string[] {
  const { segments } = served.endpoint.definition;
  if (segments.at(-1)?.kind === "rest")
    return [segments.length > 1 || !app.prefix ? urlOf(segments.slice(0, -1)) : ""];
  const { ignoreTrailingSlash, routerOptions } = app.initialConfig;
  return ignoreTrailingSlash || routerOptions?.ignoreTrailingSlash || segments.length === 0
    ? []
    : [`${urlOf(segments)}/`];
}

/** An extra route gives way to any other, the host's or ours, that is already there. */
function addExtras(app: FastifyInstance, options: RouteOptions, urls: string[]): void {
  for (const url of urls) {
    const method = [options.method]
      .flat()
      .filter((each) => !app.hasRoute({ method: each, url: app.prefix.replace(/\/$/, "") + url }));
    if (method.length > 0) app.route({ ...options, method, url });
  }
}

function addPreflight(app: FastifyInstance, route: Route, pipeline: Pipeline): void {
  const url = urlOf(route.served.endpoint.definition.segments);
  const handler = (request: FastifyRequest, reply: FastifyReply) =>
    pipeline.reject(new FastifyLink(request, reply));
  addExtras(app, { method: "OPTIONS", url, handler }, [url, ...extraUrlsOf(route, app)]);
}
