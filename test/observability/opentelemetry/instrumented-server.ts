import "./printing-sdk.js";
import { trace } from "@opentelemetry/api";
import { registerInstrumentations } from "@opentelemetry/instrumentation";
import { HttpInstrumentation } from "@opentelemetry/instrumentation-http";

registerInstrumentations({
  instrumentations: [new HttpInstrumentation({ ignoreIncomingRequestHook: ({ url }) => url === "/books/0" })],
});

// The instrumentation patches only what is loaded after it.
const { endpoint, ok } = await import("tapir-ts");
const { openTelemetryTracing } = await import("tapir-ts/opentelemetry");
const { handle, serve } = await import("tapir-ts/server");
const { tracedEndpoints } = await import("../traced-api.js");

const injecting = handle(endpoint.get("/inject"), async (_, { request }) => {
  await server.app.inject({ url: "/books/1", headers: { traceparent: request.headers.traceparent } });
  return ok();
});
const server = await serve({
  endpoints: [tracedEndpoints((name) => trace.getTracer("test").startSpan(name).end()), injecting],
  interceptors: [openTelemetryTracing({ attributes: () => ({ team: "shelves" }) })],
  host: "127.0.0.1",
  port: 0,
});
console.log(server.url);
