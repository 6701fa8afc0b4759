import tracer from "dd-trace";
import { Effect } from "effect";
import { endpoint, ok } from "tapir-ts";
import { datadogTracing } from "tapir-ts/datadog";
import { effectLogic } from "tapir-ts/effect";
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
const server = await serve({
  endpoints: [tracedEndpoints(mark), withEffect],
  interceptors: [datadogTracing(tracer, { ignoreEndpoints: [api.health] })],
  host: "127.0.0.1",
  port: 0,
});
console.log(server.url);
