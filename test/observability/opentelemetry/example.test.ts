import { expect, test } from "vitest";
import { startChild } from "../child-process.js";
import { TRACE_ID, traceparent } from "./sdk.js";

test("the OpenTelemetry example prints one trace for both services, and its metrics when it stops", async () => {
  await using example = await startChild("examples/opentelemetry/main.ts");
  const response = await fetch(`${example.url}/offers/1`, { headers: { traceparent } });
  expect(await response.json()).toEqual({ id: 1, available: true });
  expect((await fetch(`${example.url}/offers/9`)).status).toBe(404);
  expect(await example.stop()).toBe(0);

  const output = example.lines.join("\n");
  const spans = output.matchAll(new RegExp(`^  traceId: '${TRACE_ID}'.*?^  name: '(.*?)'`, "gms"));
  expect(Array.from(spans, ([, name]) => String(name)).sort()).toEqual([
    "GET /offers/{id}",
    "GET /stock/{id}",
    "GET /stock/{id}",
    "count copies",
  ]);
  expect(example.records()).toContainEqual(
    expect.objectContaining({ endpoint: "offer", trace_id: TRACE_ID }),
  );
  for (const name of ["http.server.request.duration", "http.client.request.duration", "bookshop.misses"]) {
    expect(output).toContain(`name: '${name}'`);
  }
});
