import { Pushgateway, Registry } from "prom-client";
import { openTelemetryTracing } from "tapir-ts/opentelemetry";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { expect, onTestFinished, test } from "vitest";
import { freePort } from "../../support/free-ports.js";
import { findProgram } from "../../support/programs.js";
import { start } from "../../support/server.js";
import { startService } from "../../support/service.js";
import { measuredApi } from "../metrics/measured-api.js";
import { traceparent, useTraceSdk } from "../opentelemetry/sdk.js";

useTraceSdk();

const pushgateway = findProgram("prometheus-pushgateway");

async function startGateway() {
  const address = `127.0.0.1:${await freePort()}`;
  const url = `http://${address}`;
  // Debian's build keeps what was pushed in a file, unless it is given none.
  const stop = await startService(pushgateway, [`--web.listen-address=${address}`, "--persistence.file="], {
    ready: async () => expect((await fetch(`${url}/-/ready`)).status).toBe(200),
  });
  onTestFinished(stop);
  return url;
}

test.runIf(pushgateway).each([false, true])(
  "a Pushgateway takes the registry's metrics, with openMetrics: %s",
  async (openMetrics) => {
    const gateway = await startGateway();
    const metrics = prometheusMetrics({ registry: new Registry(), openMetrics });
    await using server = await start([measuredApi().endpoints, metrics.endpoint], {
      interceptors: [openTelemetryTracing(), metrics.interceptor()],
    });
    await server.get("/books/1", { headers: { traceparent } });
    expect((await server.get("/metrics")).text.includes(" # {")).toBe(openMetrics);

    await new Pushgateway(gateway, {}, metrics.registry).push({ jobName: "books" });
    const lines = (await (await fetch(`${gateway}/metrics`)).text()).split("\n");
    expect(lines.filter((line) => /^tapir_request_total.* 1$/.test(line))).toEqual([
      'tapir_request_total{instance="",job="books",method="GET",path="/books/{id}",status="2xx"} 1',
    ]);
  },
);
