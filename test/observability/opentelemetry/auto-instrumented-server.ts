import "./printing-sdk.js";
import { createRequire } from "node:module";
import { trace } from "@opentelemetry/api";
import { getNodeAutoInstrumentations } from "@opentelemetry/auto-instrumentations-node";
import { registerInstrumentations } from "@opentelemetry/instrumentation";

registerInstrumentations({ instrumentations: getNodeAutoInstrumentations() });

// The instrumentations patch only what is loaded after them, and without a loader only what is required.
const require = createRequire(import.meta.url);
const [{ createServer }, express] = [require("node:http"), require("express")];
const { once } = await import("node:events");
const { FastifyOtelInstrumentation } = await import("@fastify/otel");
const { default: rateLimit } = await import("@fastify/rate-limit");
const { fastify } = await import("fastify");
const { Pool } = await import("undici");
const { endpoint, json, ok } = await import("tapir-ts");
const { createClient, fetchTransport } = await import("tapir-ts/client");
const { toFetchHandler } = await import("tapir-ts/fetch");
const { toNodeHandler } = await import("tapir-ts/node");
const { openTelemetryClientTracing, openTelemetryTracing } = await import("tapir-ts/opentelemetry");
const { handle, serve, toFastify } = await import("tapir-ts/server");
const { undiciTransport } = await import("tapir-ts/undici");
const z = await import("zod");

const tracer = trace.getTracer("test");
const mark = (name) => tracer.startSpan(name).end();
const api = { get: endpoint.get("/books/{id}").out(json(z.string())).errorOut(429) };
const books = handle(api.get, (_, { request }) => (mark("logic"), ok(String(request.headers.traceparent))));
const [interceptors, loopback] = [[openTelemetryTracing()], { host: "127.0.0.1", port: 0 }];

async function inFastify(setUp) {
  const app = fastify();
  await setUp(app);
  await app.register(toFastify(books, { interceptors }));
  return app.listen(loopback);
}

async function inNode(listener) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

const hosts = {
  serve: (
    await serve({ endpoints: books, interceptors, logger: false, shutdown: { signals: [] }, ...loopback })
  ).url,
  otel: await inFastify((app) => app.register(new FastifyOtelInstrumentation().plugin())),
  limited: await inFastify((app) => app.register(rateLimit, { max: 0, timeWindow: 60_000 })),
  node: await inNode(toNodeHandler(books, { interceptors })),
  express: await inNode(express().use(toNodeHandler(books, { interceptors }))),
};
const handler = toFetchHandler(books, { interceptors });
const transports = {
  fetch: fetchTransport(),
  undici: undiciTransport(),
  queued: undiciTransport({ dispatcher: new Pool(hosts.serve, { connections: 1 }) }),
  own: (request) => (mark("own transport"), fetchTransport()(request)),
  direct: fetchTransport((url, init) => handler(new Request(url, init))),
};
const inner = { name: "inner", intercept: (request, next) => (mark("inner"), next(request)) };

/** Makes a call in a trace of its own. */
const call = handle(
  endpoint.get("/{host}/{transport}").out(json(z.unknown())),
  ({ host, transport }, { request }) =>
    tracer.startActiveSpan("caller", { root: true }, async (span) => {
      const client = createClient(api, {
        baseUrl: hosts[host],
        transport: transports[transport],
        interceptors: request.url.includes("untraced") ? [] : [openTelemetryClientTracing(), inner],
      });
      const { value } = await client.get({ id: "1" });
      span.end();
      return ok({ traceId: span.spanContext().traceId, received: value });
    }),
);
console.log(await inNode(toNodeHandler(call)));
