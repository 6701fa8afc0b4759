import * as host from "tapir-ts/server";
import { endpointsFor } from "./tapir-endpoints.mjs";

export async function start({ endpoints = [], interceptors = [], ...settings }) {
  const { app } = await host.serve({
    endpoints: [await endpointsFor(host, settings), endpoints],
    interceptors,
    host: "127.0.0.1",
    port: 0,
    logger: false,
  });
  return app.server;
}
