import { context, propagation, SpanKind, trace } from "@opentelemetry/api";
import Fastify from "fastify";
import * as schemas from "../app/json-schemas.mjs";
import { serveRoutes } from "./fastify-routes.mjs";
import { tracer } from "./tracer.mjs";

export { lastSpan } from "./tracer.mjs";

function startSpan(request, reply, done) {
  const { method, url, headers } = request;
  const route = request.routeOptions.url;
  const queryAt = url.indexOf("?");
  const attributes = {
    "http.request.method": method,
    "http.route": route,
    "url.scheme": request.protocol,
    "url.path": queryAt < 0 ? url : url.slice(0, queryAt),
    "network.protocol.version": request.raw.httpVersion,
    "server.address": request.hostname,
    "server.port": request.port,
    "client.address": request.ip,
    "user_agent.original": headers["user-agent"],
  };
  const parent = propagation.extract(context.active(), headers);
  const span = tracer.startSpan(`${method} ${route}`, { kind: SpanKind.SERVER, attributes }, parent);
  // Unlike the onResponse hook, this also fires when the client goes away.
  reply.raw.on("close", () => span.setAttribute("http.response.status_code", reply.statusCode).end());
  context.with(trace.setSpan(parent, span), done);
}

export const start = () => serveRoutes(Fastify().addHook("onRequest", startSpan), schemas);
