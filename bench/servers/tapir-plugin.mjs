// The endpoints in an app that isn't ours, where any hook may read a body or change an answer.
import Fastify from "fastify";
import * as host from "tapir-ts/server";
import { endpointsFor } from "./tapir-endpoints.mjs";

export async function start(settings) {
  const app = Fastify();
  await app.register(host.toFastify(await endpointsFor(host, settings)));
  await app.listen({ host: "127.0.0.1", port: 0 });
  return app.server;
}
