import type { IncomingMessage } from "node:http";
import type { Readable } from "node:stream";
import type { FastifyInstance, preParsingHookHandler, RouteOptions } from "fastify";
import { bodyOf } from "../../../endpoint/definition.js";
import { cutShort } from "../../pipeline/content/faults.js";
import type { Route } from "../../pipeline/pipeline.js";
import { StreamBody } from "../node/stream-body.js";

/**
 * The body that a host's hook may listen to or replace. Not in `request.body`, which any hook may set.
 * Nor in a WeakMap, whose entry would keep the request alive until a full collection.
 */
const BODY = Symbol("tapir-ts.body");

type Hooked = IncomingMessage & { [BODY]?: StreamBody };

export const hookedBodyOf = (request: Hooked): StreamBody | undefined => request[BODY];

function setHookedBody(request: Hooked, body: StreamBody): void {
  request[BODY] = body;
}

/** In this scope, a body stays unread until the guard has passed and its part asks for it. */
export function leaveBodiesUnread(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  // Fastify remembers the parser of a named type, but looks for that of "*" at each request.
  for (const type of ["application/json", "*"]) {
    app.addContentTypeParser(type, ({ raw }, stream: Readable, done) => {
      const listening = stream === raw ? undefined : hookedBodyOf(raw);
      // A `preParsing` hook has put another stream in its place.
      if (listening) {
        listening.release(cutShort());
        setHookedBody(raw, new StreamBody(stream, false, listening.mostHeld));
      }
      done(null);
    });
  }
}

/**
 * Listens to a route's body before any hook of the host can make it flow. The only code of a route that
 * Fastify runs so early is the factory of its logger.
 */
export function listenFirst(app: FastifyInstance, route: Route, options: RouteOptions): RouteOptions {
  const formats = bodyOf(route.endpoint.definition.inputs)?.formats;
  if (!formats) return options;
  const inMemory = formats.every(
    ({ shape, mediaType }) => (shape === "value" || shape === "bytes") && !mediaType.startsWith("multipart/"),
  );
  const mostHeld = inMemory ? route.limits.bodyBytes : route.limits.uploadBytes;
  return {
    ...options,
    childLoggerFactory(logger, bindings, given, raw) {
      setHookedBody(raw, new StreamBody(raw, true, mostHeld));
      return (options.childLoggerFactory ?? app.childLoggerFactory).call(this, logger, bindings, given, raw);
    },
  };
}

/** Java's clients leave a boundary with "=" unquoted. Fastify would refuse that, once these hooks have run. */
export function quoteBoundaries({ endpoint }: Route, options: RouteOptions): RouteOptions {
  const formats = bodyOf(endpoint.definition.inputs)?.formats ?? [];
  if (!formats.some(({ mediaType }) => mediaType.startsWith("multipart/"))) return options;
  const quote: preParsingHookHandler = ({ raw: { headers } }, _reply, _payload, done) => {
    const type = headers["content-type"];
    if (type) headers["content-type"] = type.replace(/(;\s*boundary=)([^";\\\s]+)(?=\s*(;|$))/i, withQuotes);
    done();
  };
  return { ...options, preParsing: [...[options.preParsing ?? []].flat(), quote] };
}

const withQuotes = (whole: string, name: string, value: string) =>
  /[(),/:=?]/.test(value) ? `${name}"${value}"` : whole;
