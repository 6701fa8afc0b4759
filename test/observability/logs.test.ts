import { ProxyTracerProvider } from "@opentelemetry/api";
import { openTelemetryTracing } from "tapir-ts/opentelemetry";
import { expect, test } from "vitest";
import { startLogged } from "./logged-server.js";
import { PARENT_ID, TRACE_ID, traceparent, useTraceSdk } from "./opentelemetry/sdk.js";
import { tracedEndpoints } from "./traced-api.js";

const sdk = useTraceSdk();
const books = tracedEndpoints(() => {});

test.each([
  ["in the guard", "/mine?k=x", "mine"],
  ["in the logic", "/mine?k=x", "mine"],
  ["in the body", "/lines/well", "lines"],
])(
  "a line written %s has the endpoint, the request's id and the trace's",
  async (message, path, endpoint) => {
    await using server = await startLogged(books, [openTelemetryTracing()]);
    await server.read(path, { headers: { traceparent } });
    const { spanId } = (await sdk.spans(1))[0].spanContext();
    expect(await server.line(message)).toMatchObject({
      endpoint,
      reqId: expect.stringMatching(/./),
      trace_id: TRACE_ID,
      span_id: spanId,
    });
  },
);

test("each request has ids of its own", async () => {
  await using server = await startLogged(books, [openTelemetryTracing()]);
  await Promise.all([server.read("/mine?k=x"), server.read("/mine?k=x")]);
  const [first, second] = server.lines.filter((line) => line.msg === "in the logic");
  expect(first.reqId).not.toBe(second.reqId);
  expect(first.trace_id).not.toBe(second.trace_id);
});

test("a trace that isn't sampled still gives the log its id", async () => {
  await using server = await startLogged(books, [openTelemetryTracing()]);
  await server.read("/mine?k=x", { headers: { traceparent: `00-${TRACE_ID}-${PARENT_ID}-00` } });
  expect(await server.line("in the logic")).toMatchObject({ trace_id: TRACE_ID });
  expect(sdk.ended()).toEqual([]);
});

test.each([
  ["without tracing", []],
  ["without an SDK", [openTelemetryTracing({ tracer: new ProxyTracerProvider().getTracer("none") })]],
])("%s, a line has no trace id", async (_, interceptors) => {
  await using server = await startLogged(books, interceptors);
  await server.read("/mine?k=x");
  const line = await server.line("in the logic");
  expect(line).toMatchObject({ endpoint: "mine", reqId: expect.stringMatching(/./) });
  expect(line).not.toHaveProperty("trace_id");
});

test.each([
  ["/crash", "crash"],
  ["/lines/badly", "lines"],
])("what %s throws is logged once, with its stack and the trace id", async (path, endpoint) => {
  const server = await startLogged(books, [openTelemetryTracing()]);
  await server.read(path, { headers: { traceparent } });
  await server[Symbol.asyncDispose]();
  expect(server.lines.filter((line) => line.err || line.level >= 40)).toMatchObject([
    { level: 50, endpoint, trace_id: TRACE_ID, err: { stack: expect.stringContaining("traced-api.ts") } },
  ]);
});
