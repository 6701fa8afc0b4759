import * as conventions from "@opentelemetry/semantic-conventions/incubating";
import { openTelemetryMetrics } from "tapir-ts/opentelemetry";
import { expect, test } from "vitest";
import { start } from "../../support/server.js";
import { measuredApi, open, patiently } from "../metrics/measured-api.js";
import { sdkMeter } from "../metrics/readers.js";

const DURATION = conventions.METRIC_HTTP_SERVER_REQUEST_DURATION;
const ACTIVE = conventions.METRIC_HTTP_SERVER_ACTIVE_REQUESTS;
const GET = { [conventions.ATTR_HTTP_REQUEST_METHOD]: "GET", [conventions.ATTR_URL_SCHEME]: "http" };

async function recorded(act, options?) {
  const [{ meter, collect }, logic] = [sdkMeter(), measuredApi()];
  await using server = await start(logic.endpoints, {
    interceptors: [openTelemetryMetrics(meter, options).interceptor()],
  });
  await act(server, logic);
  await expect.poll(async () => Object.keys(await collect()), patiently).toContain(DURATION);
  return await collect();
}

const get = (path) => (server) => server.get(path);

test("names, units and buckets are those of the conventions", async () => {
  const found = await recorded(get("/books/1"));
  expect(Object.keys(found).sort()).toEqual([ACTIVE, DURATION]);
  expect(found[ACTIVE]).toMatchObject({ descriptor: { unit: "{request}" }, isMonotonic: false });
  expect(found[ACTIVE].dataPoints[0].attributes).toEqual(GET);
  expect(found[DURATION].descriptor.unit).toBe("s");
  expect(found[DURATION].dataPoints[0].value.buckets.boundaries).toEqual([
    0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10,
  ]);
});

test("buckets can be set", async () => {
  const found = await recorded(get("/books/1"), { buckets: [1, 2] });
  expect(found[DURATION].dataPoints[0].value.buckets.boundaries).toEqual([1, 2]);
});

async function breakMidway(server, logic) {
  await open(`${server.url}/breaks`).firstChunk;
  logic.release();
}

async function leave(server, logic) {
  const call = open(`${server.url}/waits`);
  await logic.waiting(1);
  call.leave();
}

test.each([
  ["a success", get("/books/1?key=secret"), "/books/{id}", 200, undefined],
  ["an unmatched request", get("/nowhere"), undefined, 404, undefined],
  ["an exception", get("/throws"), "/throws", 500, "RangeError"],
  ["a 5xx with no exception", get("/late"), "/late", 503, "503"],
  ["a body that fails", breakMidway, "/breaks", 200, "RangeError"],
  ["a client that leaves", leave, "/waits", undefined, "aborted"],
])("the attributes of %s", async (_what, act, route, status, errorType) => {
  const found = await recorded(act);
  expect(found[DURATION].dataPoints.map(({ attributes }) => attributes)).toEqual([
    {
      ...GET,
      [conventions.ATTR_NETWORK_PROTOCOL_VERSION]: "1.1",
      [conventions.ATTR_HTTP_ROUTE]: route,
      [conventions.ATTR_HTTP_RESPONSE_STATUS_CODE]: status,
      [conventions.ATTR_ERROR_TYPE]: errorType,
    },
  ]);
});

test("what is not a Meter, and a label that takes a convention's name, are refused at start-up", () => {
  expect(() => openTelemetryMetrics({})).toThrow("takes a Meter");
  expect(() =>
    openTelemetryMetrics(sdkMeter().meter, { labels: { forRequest: { "http.route": () => "" } } }),
  ).toThrow('the name "http.route" is already in use');
});
