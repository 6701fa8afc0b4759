import { request } from "node:http";
import { fastify } from "fastify";
import { serve, toFastify } from "tapir-ts/server";

/** The two ways of serving. One table of cases runs against both: `describe.each(WAYS)`. */
export const WAYS = ["serve", "toFastify"];

/**
 * Serves endpoints on a free loopback port. `url` includes the prefix under "toFastify", and `logs`
 * gathers the parsed log lines.
 */
export async function start(endpoints, { way = "serve", ...options } = {}) {
  const logs = [];
  const logger = { level: "info", stream: { write: (line) => logs.push(JSON.parse(line)) } };
  const { url, app, close } = await (way === "serve"
    ? serve({ endpoints, port: 0, host: "127.0.0.1", logger, ...options })
    : mountInHost(endpoints, options, logger));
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

async function mountInHost(endpoints, options, logger) {
  const app = fastify({ logger, forceCloseConnections: true });
  await app.register(toFastify(endpoints, { reject: true, ...options }), { prefix: "/api" });
  const origin = await app.listen({ port: 0, host: "127.0.0.1" });
  return { url: `${origin}/api`, app, close: () => app.close() };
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
