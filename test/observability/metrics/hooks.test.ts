import { setTimeout as sleep } from "node:timers/promises";
import rateLimit from "@fastify/rate-limit";
import { SpanKind, SpanStatusCode } from "@opentelemetry/api";
import { fastify } from "fastify";
import { metric } from "tapir-ts/metrics";
import { openTelemetryTracing } from "tapir-ts/opentelemetry";
import { healthEndpoints, toFastify } from "tapir-ts/server";
import { describe, expect, test } from "vitest";
import { PARENT_ID, traceparent, useTraceSdk } from "../opentelemetry/sdk.js";
import { BACK_ENDS, sum, sumBy } from "./back-ends.js";
import { api, measuredApi, patiently } from "./measured-api.js";

const sdk = useTraceSdk();

async function inHost(setUp, interceptors, options = {}) {
  const app = fastify({ forceCloseConnections: true, ...options });
  await setUp(app);
  await app.register(toFastify([measuredApi().endpoints, healthEndpoints()], { interceptors }));
  const url = await app.listen({ port: 0, host: "127.0.0.1" });
  async function statusOf(path) {
    const response = await fetch(url + path, { headers: { traceparent } });
    await response.arrayBuffer();
    return response.status;
  }
  return { statusOf, [Symbol.asyncDispose]: () => app.close() };
}

const hook = (name, act) => (app) => app.addHook(name, act);
const limited = (app) => app.register(rateLimit, { max: 0, timeWindow: 60_000 });
const throwsOnce = (app) =>
  app.addHook("onSend", async (_request, reply) => {
    if (reply.statusCode === 200) throw new Error("the signer is down");
  });
const hijacks = hook("onRequest", (_request, reply, done) => {
  reply.hijack().raw.writeHead(503).end();
  done();
});

// What the host does, its options, the request, its template, and the status that goes out.
// biome-ignore format: a table
const CASES: [string, unknown, object, string, string, number][] = [
  ["an onSend hook that throws", throwsOnce, {}, "/books/1", "/books/{id}", 500],
  ["an onSend hook's 304", hook("onSend", async (_request, reply) => (reply.code(304), "")), {}, "/books/1", "/books/{id}", 304],
  ["the 503 of handlerTimeout", () => {}, { handlerTimeout: 20 }, "/waits", "/waits", 503],
  ["the 429 of @fastify/rate-limit", limited, {}, "/books/1", "/books/{id}", 429],
  ["an onRequest hook's 401", hook("onRequest", async (_request, reply) => reply.code(401).send()), {}, "/books/1", "/books/{id}", 401],
  ["a preHandler hook that throws", hook("preHandler", () => Promise.reject(new Error("no"))), {}, "/books/1", "/books/{id}", 500],
  ["a hook that writes to Node's response", hijacks, {}, "/books/1", "/books/{id}", 503],
];

describe.each(Object.entries(BACK_ENDS))("%s", (name, create) => {
  test.each(CASES)(
    "%s is counted once, as it was sent",
    async (_what, setUp, options, path, template, status) => {
      await using backEnd = await create();
      await using host = await inHost(setUp, [backEnd.metrics.interceptor()], options);
      expect(await host.statusOf(path)).toBe(status);

      const counted = { [`GET ${template} ${String(status)[0]}xx`]: 1 };
      await expect.poll(async () => sumBy((await backEnd.read()).body), patiently).toEqual(counted);
      const { active, total, headers } = await backEnd.read();
      expect([sumBy(total), sumBy(headers)]).toEqual([counted, name === "OpenTelemetry" ? {} : counted]);
      expect(active.map(({ value }) => value)).toEqual([0]);
    },
  );
});

test.each(CASES)(
  "%s has one span, with the status that was sent",
  async (_what, setUp, options, path, template, status) => {
    await using host = await inHost(setUp, [openTelemetryTracing()], options);
    await host.statusOf(path);
    expect(await sdk.spans(1)).toMatchObject([
      {
        name: `GET ${template}`,
        kind: SpanKind.SERVER,
        parentSpanContext: { spanId: PARENT_ID },
        attributes: { "http.route": template, "http.response.status_code": status },
        status: { code: status < 500 ? SpanStatusCode.UNSET : SpanStatusCode.ERROR },
      },
    ]);
  },
);

test("a hook's answer is timed from the request's arrival, and a metric of the user's hears of it", async () => {
  await using backEnd = await BACK_ENDS.Prometheus();
  const heard = [];
  const own = metric(heard, () => ({ onResponseBody: (_endpoint, { status }) => heard.push(status) }));
  const slowly = hook("onRequest", (_request, reply) => sleep(60).then(() => reply.code(429).send()));
  await using host = await inHost(slowly, [
    openTelemetryTracing(),
    backEnd.metrics.addCustom(own).interceptor(),
  ]);
  await host.statusOf("/books/1");
  const [{ duration }] = await sdk.spans(1);
  expect(duration[0] + duration[1] / 1e9).toBeGreaterThan(0.05);
  expect(sum((await backEnd.read()).seconds)).toBeGreaterThan(0.05);
  expect(heard).toEqual([429]);
});

test.each([
  ["the logic", () => {}],
  ["a hook", limited],
])(
  "health checks and ignored endpoints that %s answers are neither counted nor traced",
  async (_who, setUp) => {
    await using backEnd = await BACK_ENDS.Prometheus();
    const ignoring = { ignoreEndpoints: [api.health] };
    await using host = await inHost(setUp, [
      openTelemetryTracing(ignoring),
      backEnd.metrics.interceptor(ignoring),
    ]);
    for (const path of ["/healthz", "/readyz", "/health", "/books/1"]) await host.statusOf(path);
    expect(await sdk.spans(1)).toMatchObject([{ name: "GET /books/{id}" }]);
    expect(sumBy((await backEnd.read()).total, ["path"])).toEqual({ "/books/{id}": 1 });
  },
);
