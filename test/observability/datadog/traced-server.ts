import tracer from "dd-trace";

// dd-trace patches only what is loaded after it.
tracer.init({ service: "books", flushInterval: 0, plugins: process.env.PLUGINS !== "off" });
const { Effect } = await import("effect");
const { endpoint, ok } = await import("tapir-ts");
const { datadogTracing } = await import("tapir-ts/datadog");
const { effectLogic } = await import("tapir-ts/effect");
const { handle, serve } = await import("tapir-ts/server");
const { api, tracedEndpoints } = await import("../traced-api.js");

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
const server = await serve({
  endpoints: [tracedEndpoints(mark), withEffect],
  interceptors: [datadogTracing(tracer, { ignoreEndpoints: [api.health] })],
  host: "127.0.0.1",
  port: 0,
});
console.log(server.url);
