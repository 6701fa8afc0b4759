import { once } from "node:events";
import { createServer, request } from "node:http";
import { getRequestListener } from "@hono/node-server";
import { fastify } from "fastify";
import { toFetchHandler } from "tapir-ts/fetch";
import { toNodeHandler } from "tapir-ts/node";
import { serve, toFastify } from "tapir-ts/server";

/** The ways of serving on Fastify, which alone have WebSockets, hooks and a shutdown. */
export const FASTIFY_WAYS = ["serve", "toFastify"];

/** The ways that hold the connection themselves. Under a fetch handler, that is the runtime's. */
export const NODE_WAYS = [...FASTIFY_WAYS, "toNodeHandler"];

/** Every way of serving. One table of cases runs against them all: `describe.each(WAYS)`. */
export const WAYS = [...NODE_WAYS, "toFetchHandler"];

/**
 * Serves endpoints on a free loopback port. `url` includes a prefix under all but "serve", and `logs`
 * gathers the parsed log lines.
 */
export async function start(endpoints, { way = "serve", ...options } = {}) {
  const logs = [];
  const logger = { level: "info", stream: { write: (line) => logs.push(JSON.parse(line)) } };
  const { url, app, close } = await STARTERS[way](endpoints, { logger, ...options });
  const prefix = new URL(url).pathname.replace(/\/$/, "");
  const call = (method) => (path, init) => send(url, method, prefix + path, init);
  return {
    url,
    app,
    logs,
    prefix,
    port: Number(new URL(url).port),
    get: call("GET"),
    post: call("POST"),
    send: (method, path, init) => call(method)(path, init),
    close,
    [Symbol.asyncDispose]: close,
  };
}

const STARTERS = {
  serve: (endpoints, options) => serve({ endpoints, port: 0, host: "127.0.0.1", ...options }),
  async toFastify(endpoints, { logger, ...options }) {
    const app = fastify({ logger, forceCloseConnections: true });
    await app.register(toFastify(endpoints, { reject: true, ...options }), { prefix: "/api" });
    const origin = await app.listen({ port: 0, host: "127.0.0.1" });
    return { url: `${origin}/api`, app, close: () => app.close() };
  },
  toNodeHandler: (endpoints, options) =>
    listen(toNodeHandler(endpoints, { prefix: "/api", ...options }), "/api"),
  toFetchHandler(endpoints, { adapter = {}, ...options }) {
    const handler = toFetchHandler(endpoints, { prefix: "/api", ...options });
    return listen(getRequestListener(handler, { overrideGlobalObjects: false, ...adapter }), "/api");
  },
};

/** Runs a listener, or an Express app, on Node's own server. */
export async function listen(listener, prefix = "") {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  const close = async () => {
    server.close().closeAllConnections();
    await once(server, "close");
  };
  const url = `http://127.0.0.1:${(server.address() as any).port}`;
  return {
    url: url + prefix,
    close,
    send: (method, path, init?) => send(url, method, path, init),
    [Symbol.asyncDispose]: close,
  };
}

/** Sends the path and the headers exactly as given, which fetch would not. `body` is parsed if it is JSON. */
function send(url, method, path, { headers = {}, body, json } = {}) {
  const { hostname, port } = new URL(url);
  const payload = json === undefined ? body : JSON.stringify(json);
  const implied = {
    ...(json !== undefined && { "content-type": "application/json" }),
    ...(payload !== undefined &&
      !headers["transfer-encoding"] && { "content-length": Buffer.byteLength(payload) }),
  };
  return new Promise((resolve, reject) => {
    const options = {
      hostname,
      port,
      method,
      path,
      headers: { connection: "keep-alive", ...implied, ...headers },
      agent: false,
    };
    const outgoing = request(options, (response) => {
      response.toArray().then((chunks) => {
        const bytes = Buffer.concat(chunks);
        const text = bytes.toString();
        const isJson = text && /[/+]json\b/.test(response.headers["content-type"] ?? "");
        resolve({
          status: response.statusCode,
          headers: response.headers,
          bytes,
          text,
          body: isJson ? JSON.parse(text) : text,
        });
        outgoing.destroy();
      }, reject);
    });
    outgoing.on("error", reject).end(payload);
  });
}
