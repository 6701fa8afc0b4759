import { once } from "node:events";
import { get } from "node:https";
import { endpoint, json, ok } from "tapir-ts";
import { handle, serve } from "tapir-ts/server";
import { beforeAll, describe, expect, test } from "vitest";
import * as z from "zod";
import { findProgram } from "../support/programs.js";
import { outputOf } from "../support/run.js";
import { dial, dialHttp2 } from "./wire.js";

const endpoints = handle(endpoint.get("/me").out(json(z.string())), (_, { request }) =>
  ok(`${request.protocol} ${request.httpVersion} ${request.remoteAddress}`),
);
const openssl = findProgram("openssl");

describe.skipIf(!openssl)("with TLS", () => {
  let pem;
  beforeAll(async () => {
    const key = "-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout -";
    pem = await outputOf(openssl, `req -x509 ${key} -subj /CN=localhost -days 1`.split(" "));
  });
  // Far longer than a test may take, so a connection that held the drain up would fail it.
  const secure = (http2) =>
    serve({
      endpoints,
      port: 0,
      logger: false,
      fastify: { http2, https: { key: pem, cert: pem, allowHTTP1: true } },
      shutdown: { graceMs: 600_000 },
    });

  test.each([false, true])("it serves HTTP/1.1, and drains (http2: %s)", async (http2) => {
    const server = await secure(http2);
    using silent = await dial(Number(new URL(server.url).port));
    const [response] = await once(get(`${server.url}/me`, { ca: pem }), "response");
    expect(String(await response.toArray())).toBe('"https 1.1 127.0.0.1"');
    await Promise.all([server.close(), silent.closed]);
  });

  test("it serves HTTP/2, and drains", async () => {
    const server = await secure(true);
    using peer = dialHttp2(server.url, { ca: pem });
    const call = peer.call("/me");
    await call.closed;
    expect(call.text).toBe('"https 2.0 127.0.0.1"');
    await server.close();
  });
});
