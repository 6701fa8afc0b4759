// The server under the soak. It tells its parent its port, and answers each message with its figures.
import { readdirSync, statSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { promisify } from "node:util";
import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
import { register } from "prom-client";
import { openTelemetryTracing } from "tapir-ts/opentelemetry";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { cors, serve } from "tapir-ts/server";
import { endpoints, producers } from "./endpoints.mjs";

const folder = process.argv[2];
process.env.TMPDIR = folder;

const counts = { received: 0, spansStarted: 0, spansEnded: 0 };
const counting = {
  onStart: () => counts.spansStarted++,
  onEnd: () => counts.spansEnded++,
  async forceFlush() {},
  async shutdown() {},
};
new NodeTracerProvider({ spanProcessors: [counting] }).register();

const { app } = await serve({
  endpoints,
  interceptors: [openTelemetryTracing(), prometheusMetrics().interceptor(), cors({ origins: "*" })],
  limits: { bodyBytes: 4096, spoolBytes: 1024, uploadBytes: 32_768, headersTimeoutMs: 2000 },
  host: "127.0.0.1",
  port: 0,
  logger: { stream: { write() {} } },
  onClosed: () => process.disconnect(),
});

// Node's own count, which owes nothing to the code that is being checked.
for (const event of ["request", "upgrade"]) app.server.on(event, () => counts.received++);

/** By what each refers to. In a count, a file that the loader has since closed would hide a leak. */
const descriptors = () =>
  readdirSync("/dev/fd").flatMap((number) => {
    const stats = statSync(`/dev/fd/${number}`, { throwIfNoEntry: false });
    return stats ? [`${number} ${stats.dev} ${stats.ino}`] : [];
  });
const descriptorsAtStart = new Set(descriptors());
const seriesOf = async (name) => (await register.getSingleMetric(name).get()).values;
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

async function figures() {
  const byStatus = {};
  for (const { labels, value } of await seriesOf("tapir_request_total"))
    byStatus[labels.status] = (byStatus[labels.status] ?? 0) + value;
  return {
    ...counts,
    byStatus,
    counted: sum(Object.values(byStatus)),
    // Or one series that is too high could hide another that is too low.
    active: sum((await seriesOf("tapir_request_active")).map(({ value }) => Math.abs(value))),
    producers: producers.running,
    files: readdirSync(folder).length,
    sockets: await promisify(app.server.getConnections.bind(app.server))(),
    descriptors: descriptors().filter((each) => !descriptorsAtStart.has(each)).length,
    heap: await liveHeap(),
  };
}

/** What a finalizer releases is collected only by a later pass. */
async function liveHeap() {
  for (let pass = 0; pass < 3; pass++) await nextTurn(globalThis.gc());
  return process.memoryUsage().heapUsed;
}

process.on("message", () => void figures().then((all) => process.send(all)));
process.send(app.server.address().port);
