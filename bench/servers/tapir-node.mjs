import { once } from "node:events";
import { createServer } from "node:http";
import * as host from "tapir-ts/node";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { endpointsFor } from "./tapir-endpoints.mjs";

export async function start(settings) {
  const metrics = prometheusMetrics();
  const endpoints = [await endpointsFor(host, settings), metrics.endpoint];
  const server = createServer(
    host.toNodeHandler(endpoints, { interceptors: [metrics.interceptor()], logger: false }),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}
