import { Registry } from "prom-client";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { expect, test } from "vitest";
import { freePorts } from "../../support/free-ports.js";
import { start } from "../../support/server.js";
import { startChild } from "../child-process.js";
import { measuredApi } from "../metrics/measured-api.js";
import { TRACE_ID, traceparent } from "../opentelemetry/sdk.js";

const slowly = { timeout: 25_000 };
const pings = (count) => `tapir_request_total{path="/ping",method="GET",status="2xx"} ${count}\n`;
const scrape = async (url) => (await fetch(`${url}/metrics`)).text();

async function startCluster(size, options, more = {}) {
  const ports = await freePorts(size);
  const env = { WORKERS: String(size), PORTS: ports.join(), OPTIONS: JSON.stringify(options), ...more };
  const child = await startChild("test/observability/prometheus/clustered-server.ts", env);
  const printed = (key) => child.records().filter((record) => key in record);
  await expect.poll(() => printed("worker"), slowly).toHaveLength(size);
  return { ...child, printed, workers: ports.map((port) => `http://127.0.0.1:${port}`) };
}

test("a scrape of any worker gives the sum of all, which doesn't fall when one hangs or exits", async () => {
  await using cluster = await startCluster(2, { cluster: true, openMetrics: true, runtime: true });
  const [first, second] = cluster.workers;
  for (const url of [first, first, second]) await fetch(`${url}/ping`);
  await fetch(`${second}/ping`, { headers: { traceparent } });

  for (const text of await Promise.all(cluster.workers.map(scrape))) {
    expect(text).toContain(pings(4));
    expect(text).toContain('_count{path="/ping",method="GET",status="2xx",phase="body"} 4\n');
    expect(text).toContain(`# {trace_id="${TRACE_ID}"}`);
    expect(text).toMatch(/^nodejs_heap_size_used_bytes \d+$/m);
  }

  const { pid } = cluster.printed("worker").find(({ worker }) => worker === second);
  process.kill(pid, "SIGSTOP");
  expect(await scrape(first).finally(() => process.kill(pid, "SIGCONT"))).toContain(pings(4));
  await expect.poll(cluster.stderr, slowly).toContain("Worker 2 counts with its last metrics");

  await expect(fetch(`${second}/quit`, { method: "POST" })).rejects.toThrow("fetch failed");
  await expect.poll(() => cluster.printed("exited"), slowly).toEqual([{ exited: 2 }]);
  await fetch(`${first}/ping`);
  expect(await scrape(first)).toContain(pings(5));
});

test("a worker that was not told of the cluster says so, once", async () => {
  await using cluster = await startCluster(1, {});
  await scrape(cluster.workers[0]);
  await scrape(cluster.workers[0]);
  await cluster.stop();
  expect(cluster.records().filter(({ msg }) => msg?.includes("one worker of a cluster"))).toHaveLength(1);
});

test("a scrape fails if the primary doesn't gather, and the log says how to mend it", async () => {
  await using cluster = await startCluster(1, { cluster: true }, { PRIMARY_FORGETS: "1" });
  expect((await fetch(`${cluster.workers[0]}/metrics`)).status).toBe(500);
  await expect
    .poll(() => cluster.printed("err").map(({ err }) => err.message), slowly)
    .toEqual([expect.stringContaining("Call prometheusMetrics({ cluster: true }) there too")]);
});

test("with no workers, cluster: true serves the process's own metrics", async () => {
  const metrics = prometheusMetrics({ registry: new Registry(), cluster: true });
  await using server = await start([measuredApi().endpoints, metrics.endpoint], {
    interceptors: [metrics.interceptor()],
  });
  await server.get("/health");
  expect(await scrape(server.url)).toContain(pings(1).replace("ping", "health"));
});
