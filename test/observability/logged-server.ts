import { serve } from "tapir-ts/server";
import { vi } from "vitest";

/** A server on loopback that keeps its log's lines. */
export async function startLogged(endpoints, interceptors = []) {
  const lines: any[] = [];
  const stream = { write: (line) => lines.push(JSON.parse(line)) };
  const server = await serve({ endpoints, interceptors, host: "127.0.0.1", port: 0, logger: { stream } });
  return {
    url: server.url,
    lines,
    line: (message) => vi.waitUntil(() => lines.find((line) => line.msg === message), { timeout: 10_000 }),
    /** The body of a response, or undefined if it was broken off. */
    read: async (path, init?) => (await fetch(server.url + path, init)).text().catch(() => undefined),
    [Symbol.asyncDispose]: () => server.close(),
  };
}
