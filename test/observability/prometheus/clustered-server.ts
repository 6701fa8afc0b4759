import cluster from "node:cluster";
import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
import { endpoint, ok } from "tapir-ts";
import { openTelemetryTracing } from "tapir-ts/opentelemetry";
import { prometheusMetrics } from "tapir-ts/prometheus";

const options = JSON.parse(process.env.OPTIONS);

if (cluster.isPrimary) {
  if (!process.env.PRIMARY_FORGETS) prometheusMetrics(options);
  for (const _ of Array(Number(process.env.WORKERS))) cluster.fork();
  cluster.on("exit", (worker) => console.log(JSON.stringify({ exited: worker.id })));
} else {
  const { handle, serve } = await import("tapir-ts/server");
  new NodeTracerProvider().register();
  const metrics = prometheusMetrics(options);
  const quit = handle(endpoint.post("/quit"), () => process.exit());
  // A port for each worker, so that a test chooses which one it asks.
  const { url } = await serve({
    endpoints: [handle(endpoint.get("/ping"), () => ok()), quit, metrics.endpoint],
    interceptors: [openTelemetryTracing(), metrics.interceptor({ ignoreEndpoints: [quit] })],
    host: "127.0.0.1",
    port: Number(process.env.PORTS.split(",")[cluster.worker.id - 1]),
  });
  // An application's own messages share the channel.
  for (const message of ["hello", { type: 1 }, {}]) process.send(message);
  console.log(JSON.stringify({ worker: url, pid: process.pid }));
}
