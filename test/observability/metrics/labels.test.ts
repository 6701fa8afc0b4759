import { Registry } from "prom-client";
import { endpoint, ok } from "tapir-ts";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { handle } from "tapir-ts/server";
import { expect, test, vi } from "vitest";
import { start } from "../../support/server.js";
import { BACK_ENDS, sumBy } from "./back-ends.js";
import { api, measuredApi, patiently } from "./measured-api.js";

test("a label of the endpoint is asked at start-up, and not for a request", async () => {
  const operation = vi.fn((matched) => matched?.definition.name);
  await using backEnd = await BACK_ENDS.Prometheus({ labels: { forEndpoint: { operation } } });
  await using server = await start(measuredApi().endpoints, {
    interceptors: [backEnd.metrics.interceptor()],
  });
  expect(operation.mock.results.map(({ value }) => value)).toEqual([undefined, ...Object.keys(api)]);
  operation.mockClear();
  await server.get("/books/1");
  await server.get("/nowhere");
  expect(operation).not.toHaveBeenCalled();
});

test("a label of the endpoint that forgets unmatched requests fails at start-up", () => {
  const labels = { forEndpoint: { operation: (matched) => matched.definition.name } };
  expect(() => prometheusMetrics({ registry: new Registry(), labels }).interceptor()).toThrow(
    "labels.forEndpoint.operation threw for unmatched requests, whose endpoint is undefined.",
  );
});

test.each(["Prometheus", "Datadog", "Effect"])(
  "in %s, endpoints with the same labels share a series",
  async (name) => {
    await using backEnd = await BACK_ENDS[name]({ labels: { forRequest: {} } });
    await using server = await start(measuredApi().endpoints, {
      interceptors: [backEnd.metrics.interceptor()],
    });
    await server.get("/books/1");
    await server.get("/health");
    await expect.poll(async () => sumBy((await backEnd.read()).total), patiently).toEqual({ "- - 2xx": 2 });
    expect((await backEnd.read()).active).toMatchObject([{ value: 0 }]);
  },
);

test("a label with more values than are cached is still counted exactly", async () => {
  const labels = { forRequest: { id: (_endpoint, request) => request.url.slice("/health?".length) } };
  const metrics = prometheusMetrics({ registry: new Registry(), labels });
  await using server = await start(measuredApi().endpoints, { interceptors: [metrics.interceptor()] });
  for (let sent = 0; sent < 1200; sent++) await server.app.inject(`/health?${sent % 600}`);
  const values = async (name) =>
    (await metrics.registry.getSingleMetric(name).get()).values.map(({ value }) => value);
  await expect.poll(() => values("tapir_request_total"), patiently).toEqual(Array(600).fill(2));
  expect(await values("tapir_request_active")).toEqual(Array(600).fill(0));
});

test.each(["Prometheus", "Effect"])(
  "in %s, an endpoint's counters exist at zero from the start",
  async (name) => {
    await using backEnd = await BACK_ENDS[name]({ labels: { forEndpoint: { team: () => "shelves" } } });
    const served = [endpoint.post("/books"), api.health].map((each) => handle(each, () => ok()));
    await using server = await start(served, {
      way: "toFastify",
      interceptors: [backEnd.metrics.interceptor({ ignoreEndpoints: [api.health] })],
    });
    const zeros = async () =>
      Object.keys(sumBy((await backEnd.read()).atZero, ["team", "method", "path", "status"]));
    const expected = ["2xx", "4xx", "5xx"].map((status) => `shelves POST /api/books ${status}`);
    expect(await zeros()).toEqual(expected);
    await server.post("/books");
    await expect.poll(zeros, patiently).toEqual(expected.slice(1));
  },
);

test.each([
  { forRequest: { tenant: () => "acme" } },
  { forResponse: { status: ({ response }) => response?.status } },
])("no counter is made up for labels that only a request decides: %o", async (labels) => {
  await using backEnd = await BACK_ENDS.Prometheus({ labels });
  await using _server = await start(measuredApi().endpoints, {
    interceptors: [backEnd.metrics.interceptor()],
  });
  expect((await backEnd.read()).atZero).toEqual([]);
});

test("only an endpoint with a latency objective has a histogram before its first request", async () => {
  await using backEnd = await BACK_ENDS.Prometheus();
  const quick = endpoint.get("/quick").objective({ latency: { ms: 100, share: 0.9 } });
  const served = [quick, api.health].map((each) => handle(each, () => ok()));
  await using _server = await start(served, { interceptors: [backEnd.metrics.interceptor()] });
  expect(sumBy((await backEnd.read()).headers)).toEqual({ "GET /quick 2xx": 0 });
});
