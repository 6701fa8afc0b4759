import type { RouteShorthandOptions } from "fastify";

/** Fastify's options for one route, less those for what the endpoint itself describes. */
export type RouteOptions = Omit<
  RouteShorthandOptions,
  "schema" | "handler" | "bodyLimit" | "websocket" | "exposeHeadRoute"
>;
