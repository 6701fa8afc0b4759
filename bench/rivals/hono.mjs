import { once } from "node:events";
import { serve } from "@hono/node-server";
import { handler } from "./hono-app.mjs";

export async function start() {
  const server = serve({ fetch: handler, hostname: "127.0.0.1", port: 0 });
  await once(server, "listening");
  return server;
}
