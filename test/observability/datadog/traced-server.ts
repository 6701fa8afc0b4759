import tracer from "dd-trace";
import { Effect } from "effect";
import { endpoint, ok } from "tapir-ts";
import { datadogTracing } from "tapir-ts/datadog";
import { effectLogic } from "tapir-ts/effect";
import { mcpEndpoint } from "tapir-ts/mcp";
import { handle, serve } from "tapir-ts/server";
import { api, tracedEndpoints } from "../traced-api.js";

if (!process.env.NODE_OPTIONS) tracer.init({ plugins: false });

const mark = (name) => tracer.trace(name, () => {});
const withEffect = handle(
  endpoint.get("/effect"),
  effectLogic()(() =>
    Effect.sync(() => mark("plain")).pipe(
      Effect.withSpan("effect", { attributes: { shelf: "a" } }),
      Effect.as(ok()),
    ),
  ),
);
const injecting = handle(endpoint.get("/inject"), async (_, { request }) => {
  await server.app.inject({ url: "/books/1", headers: { traceparent: request.headers.traceparent } });
  return ok();
});
const onRequest = async (_request, reply) => reply.code(429).send();
const limited = handle(endpoint.get("/limited/{id}"), () => ok(), { fastify: { onRequest } });

const books = tracedEndpoints(mark);
const mcp = mcpEndpoint(books, { name: "books", version: "1", tools: [api.get] });

// So that a span which isn't the request's is active as each request arrives.
const server = await tracer.trace("start-up", () =>
  serve({
    endpoints: [books, mcp, withEffect, injecting, limited],
    interceptors: [datadogTracing(tracer, { ignoreEndpoints: [api.health] })],
    host: "127.0.0.1",
    port: 0,
  }),
);
console.log(server.url);
