import type { Readable } from "node:stream";
import type { FastifyInstance, FastifyRequest } from "fastify";

/** What a host's `preParsing` hook put in place of a body. Not in `request.body`, which any hook may set. */
const replacements = new WeakMap<FastifyRequest, Readable>();

/** In this scope, a body stays unread until the guard has passed and its part asks for it. */
export function leaveBodiesUnread(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  // Fastify remembers the parser of a named type, but looks for that of "*" at each request.
  for (const type of ["application/json", "*"]) {
    app.addContentTypeParser(type, (request, stream, done) => {
      if (stream !== request.raw) replacements.set(request, stream);
      done(null);
    });
  }
}

export const bodyStreamOf = (request: FastifyRequest): Readable => replacements.get(request) ?? request.raw;
