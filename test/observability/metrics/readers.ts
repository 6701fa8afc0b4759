import { createSocket } from "node:dgram";
import { once } from "node:events";
import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
import { StatsD } from "hot-shots";

/** The lines of a scrape, as `{ name, labels, value }`. */
export function parseScrape(text) {
  return Array.from(text.matchAll(/^(\w+)(?:\{(.*?)\})? (\S+)/gm), ([, name, pairs = "", value]) => ({
    name,
    labels: Object.fromEntries(Array.from(pairs.matchAll(/(\w+)="(.*?)"/g), (pair) => pair.slice(1))),
    value: Number(value),
  }));
}

/** A meter of the real SDK, and what it has recorded by name. */
export function sdkMeter() {
  const reader = new (class extends MetricReader {
    async onForceFlush() {}
    async onShutdown() {}
  })();
  return {
    meter: new MeterProvider({ readers: [reader] }).getMeter("test"),
    collect: async () => {
      const { resourceMetrics } = await reader.collect();
      const metrics = resourceMetrics.scopeMetrics.flatMap((scope) => scope.metrics);
      return Object.fromEntries(metrics.map((metric) => [metric.descriptor.name, metric]));
    },
  };
}

/** A UDP socket in the place of Datadog's agent, and a hot-shots client that sends to it. */
export async function statsdAgent(options = {}) {
  const lines: string[] = [];
  const socket = createSocket("udp4").on("message", (packet) =>
    lines.push(...String(packet).trim().split("\n")),
  );
  await once(socket.unref().bind(0, "127.0.0.1"), "listening");
  const { port } = socket.address();
  const client = new StatsD({ host: "127.0.0.1", port, datadog: false, errorHandler() {}, ...options });
  let stopped;
  const stop = () => (stopped ??= new Promise<void>((resolve) => socket.close(resolve)));
  return {
    client,
    port,
    lines,
    packets: () => lines.map(parsePacket),
    stop,
    async [Symbol.asyncDispose]() {
      await new Promise((resolve) => client.close(resolve));
      await stop();
    },
  };
}

function parsePacket(line) {
  const [, name, value, type] = /^(.*?):(.*?)\|(\w+)/.exec(line)!;
  const tags = /\|#([^|]*)/.exec(line)?.[1].split(",") ?? [];
  return {
    name,
    type,
    value: Number(value),
    labels: Object.fromEntries(tags.map((tag) => tag.split(/:(.*)/))),
  };
}
