import type { FastifyRequest } from "fastify";
import type { Route } from "../../pipeline/pipeline.js";
import { segmentsOf } from "../../pipeline/router.js";
import type { Captures } from "./host.js";
import { parameterOf } from "./urls.js";

type Params = Record<string, string | undefined>;

/** How to read a route's captures, and to tell whether the router filled one with an empty segment. */
export function capturesOf({ served, endpoint }: Route): {
  read: Captures;
  filled(request: FastifyRequest): boolean;
} {
  const { segments } = served.endpoint.definition;
  const parameters = new Map(
    segments.flatMap((segment) =>
      segment.kind === "capture" ? [[segment.name, parameterOf(segment.name)]] : [],
    ),
  );
  const names = [...parameters.values()];
  const hasRest = segments.at(-1)?.kind === "rest";
  // From the URL, because the router's wildcard has turned each %2F into a slash.
  const rest = (request: FastifyRequest) =>
    segmentsOf(request.url)?.slice(endpoint.definition.segments.length - 1);
  return {
    read(request, name) {
      const parameter = parameters.get(name);
      return parameter ? (request.params as Params)[parameter] : rest(request);
    },
    filled(request) {
      for (const name of names) if (!(request.params as Params)[name]) return false;
      return !hasRest || rest(request)?.includes("") === false;
    },
  };
}
