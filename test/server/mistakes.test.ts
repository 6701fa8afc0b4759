import { fastify } from "fastify";
import { endpoint, fail, json, ok } from "tapir-ts";
import { datadogMetrics, datadogTracing } from "tapir-ts/datadog";
import { effectMetrics } from "tapir-ts/effect";
import {
  openTelemetryClientTracing,
  openTelemetryMetrics,
  openTelemetryTracing,
} from "tapir-ts/opentelemetry";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { cors, guard, handle, implement, serve, staticFiles, toFastify } from "tapir-ts/server";
import { checkContract, mockEndpoints, testClient } from "tapir-ts/testing";
import { expect, test } from "vitest";
import * as z from "zod";
import { start } from "../support/server.js";

const api = {
  get: endpoint
    .get("/")
    .out(json(z.object({ title: z.string() })))
    .errorOut(404),
};
const get = () => ok({ title: "Emma" });
const endpoints = implement(api, { get });
const metrics = prometheusMetrics();

const refusal = (code, text) => ({ code, message: expect.stringContaining(text) });

test.each([
  ["serve", (stray) => serve({ endpoints, port: 0, ...stray })],
  ["shutdown", (stray) => serve({ endpoints, port: 0, shutdown: stray })],
  ["toFastify", (stray) => toFastify(endpoints, stray)],
  ["handle", (stray) => handle(api.get, get, stray)],
  ["implement", (stray) => guard(endpoint, () => ok()).implement(api, { get }, stray)],
  ["cors", (stray) => cors({ origins: "*", ...stray })],
  ["staticFiles", (stray) => staticFiles("/", ".", stray)],
  ["testClient", (stray) => testClient(api, endpoints, stray)],
  ["mockEndpoints", (stray) => mockEndpoints(api, stray)],
  ["checkContract", (stray) => checkContract(api, stray)],
  ["prometheusMetrics", (stray) => prometheusMetrics(stray)],
  ["interceptor", (stray) => metrics.interceptor(stray)],
  ["effectMetrics", (stray) => effectMetrics(stray)],
  ["datadogMetrics", (stray) => datadogMetrics({}, stray)],
  ["datadogTracing", (stray) => datadogTracing({}, stray)],
  ["openTelemetryClientTracing", (stray) => openTelemetryClientTracing(stray)],
  ["openTelemetryMetrics", (stray) => openTelemetryMetrics({}, stray)],
  ["openTelemetryTracing", (stray) => openTelemetryTracing(stray)],
])("%s refuses an option that it doesn't have", async (name, call) => {
  const thrown = await (async () => call({ skipp: [] }))().catch((error) => error);
  expect(thrown).toMatchObject(refusal("INVALID_OPTION", 'has no option "skipp". Its options are '));
  expect(thrown.message).toContain(name);
});

test.each([
  ["a promise. Await it", Promise.resolve(endpoints)],
  ["a function. Call it", () => endpoints],
  ["a guard", guard(endpoint, () => ok())],
  ["Serve metrics.endpoint", metrics],
  ["Move it to interceptors", metrics.interceptor()],
  ["undefined", undefined],
])("what isn't ready to be served is named: %s", async (text, given) => {
  await expect(start(given)).rejects.toMatchObject(refusal("INVALID_API", text));
  await expect(start([endpoints, [given]])).rejects.toMatchObject(refusal("INVALID_API", text));
});

test("serve says that it takes options, when it is given the endpoints", async () => {
  await expect(serve(endpoints)).rejects.toMatchObject(refusal("INVALID_OPTION", "a record of options"));
});

test("a lone interceptor is refused", async () => {
  await expect(start(endpoints, { interceptors: metrics.interceptor() })).rejects.toMatchObject(
    refusal("INVALID_OPTION", "must be a list"),
  );
});

test("interceptors that are given to register are refused, as they would never run", async () => {
  const app = fastify().register(toFastify(endpoints), { interceptors: [metrics.interceptor()] });
  await expect(app.ready()).rejects.toMatchObject(refusal("INVALID_OPTION", "to toFastify()"));
});

test.each([
  ["fail(…) was thrown. Return it", () => Promise.reject(fail(404))],
  ["its value is a promise. Await it", () => ok(Promise.resolve({ title: "Emma" }))],
])("the log of a 500 names the slip: %s", async (text, logic) => {
  await using server = await start(handle(api.get, logic));
  expect((await server.get("/")).status).toBe(500);
  expect(server.logs.find(({ err }) => err).err.message).toContain(text);
});
