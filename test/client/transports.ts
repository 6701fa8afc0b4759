import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { createClient, fetchTransport } from "tapir-ts/client";
import { implement } from "tapir-ts/server";
import { undiciTransport } from "tapir-ts/undici";
import { onTestFinished } from "vitest";
import { start } from "../support/server.js";

/** One table of cases runs against both: `describe.each(TRANSPORTS)("on $name", ({ transport }) => …)`. */
export const TRANSPORTS = [
  { name: "fetch", transport: fetchTransport() },
  { name: "undici", transport: undiciTransport() },
];

/** A client of a real server, which lasts as long as the test. */
export async function clientOf(api, handlers, options, endpoints = implement(api, handlers)) {
  const server = await start(endpoints, { shutdown: { graceMs: 0 } });
  onTestFinished(() => server.close());
  return createClient(api, { baseUrl: server.url, ...options });
}

/** A plain Node server, for answers that ours would never give. It notes each request, with its body. */
export async function plainServer(answer) {
  const requests = [];
  const server = createServer((request, response) => {
    const { method, url, headers } = request;
    request.toArray().then(
      (chunks) => {
        requests.push({ method, url, headers, body: Buffer.concat(chunks).toString() });
        answer(response, request, requests.length);
      },
      () => requests.push({ method, url, headers, brokenOff: true }),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { baseUrl: `http://127.0.0.1:${server.address().port}`, requests, server };
}

export const reply =
  (status, body, headers = {}) =>
  (response) =>
    response
      .writeHead(status, { ...(body !== undefined && { "content-type": "application/json" }), ...headers })
      .end(body);

export async function all(items) {
  const found = [];
  for await (const item of items) found.push(item);
  return found;
}

export const failureOf = (call) =>
  call.then(
    () => Promise.reject(new Error("The call did not fail")),
    (error) => error,
  );

/** The count at which a source comes to rest. */
export async function restingCount(source) {
  for (let before = -1; before !== source.count && source.count < 200; await sleep(150))
    before = source.count;
  return source.count;
}
