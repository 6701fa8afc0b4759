import { FastifyOtelInstrumentation } from "@fastify/otel";
import { SpanKind } from "@opentelemetry/api";
import { fastify } from "fastify";
import { mcpEndpoint } from "tapir-ts/mcp";
import { openTelemetryTracing } from "tapir-ts/opentelemetry";
import { toFastify } from "tapir-ts/server";
import { expect, onTestFinished, test } from "vitest";
import { BACK_ENDS, sumBy } from "../metrics/back-ends.js";
import { patiently } from "../metrics/measured-api.js";
import { callTool } from "../tool-call.js";
import { api, tracedEndpoints } from "../traced-api.js";
import { lineage, PARENT_ID, traceparent, useTraceSdk } from "./sdk.js";

const sdk = useTraceSdk();

test.each([
  ["alone", []],
  [
    "beside @fastify/otel",
    [new FastifyOtelInstrumentation({ instrumentHooks: false, instrumentHandler: false }).plugin()],
  ],
])(
  "%s, an MCP tool call has its own span and metrics, inside those of its request",
  async (_how, plugins) => {
    await using backEnd = await BACK_ENDS.Prometheus();
    const app = fastify({ forceCloseConnections: true });
    onTestFinished(() => app.close());
    for (const plugin of plugins) await app.register(plugin);
    const books = tracedEndpoints(() => {});
    const mcp = mcpEndpoint(books, { name: "books", version: "1", tools: [api.get] });
    const interceptors = [openTelemetryTracing(), backEnd.metrics.interceptor()];
    await app.register(toFastify([books, mcp], { interceptors }));
    await callTool(await app.listen({ port: 0, host: "127.0.0.1" }), "get", { id: 404 }, { traceparent });

    const spans = await sdk.spans(2);
    expect(lineage(spans)).toEqual([`${PARENT_ID} > POST /mcp`, "POST /mcp > GET /books/{id}"]);
    expect(
      Object.fromEntries(
        spans.map(({ name, kind, attributes }) => [name, [kind, attributes["http.response.status_code"]]]),
      ),
    ).toEqual({
      "POST /mcp": [SpanKind.SERVER, 200],
      "GET /books/{id}": [SpanKind.INTERNAL, 404],
    });
    await expect
      .poll(async () => sumBy((await backEnd.read()).total), patiently)
      .toEqual({ "POST /mcp 2xx": 1, "GET /books/{id} 4xx": 1 });
  },
);
