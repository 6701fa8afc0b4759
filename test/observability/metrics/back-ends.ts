import { Context, Metric } from "effect";
import { Registry } from "prom-client";
import { datadogMetrics } from "tapir-ts/datadog";
import { effectMetrics } from "tapir-ts/effect";
import { openTelemetryMetrics } from "tapir-ts/opentelemetry";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { start } from "../../support/server.js";
import { parseScrape, sdkMeter, statsdAgent } from "./readers.js";

// Each back end is read as its users' tools would read it, and put in one form: lists of `{ labels, value }`
// for `active`, `total`, the durations at the `headers` and at the end of the `body`, and the latter's `seconds`.

async function scraped(metrics) {
  // A server of its own, so that reading changes nothing in the one that is measured.
  const scraper = await start(metrics.endpoint);
  async function read() {
    const samples = parseScrape((await scraper.get("/metrics")).text);
    const find = (name, phase?) =>
      samples.filter((sample) => sample.name === `tapir_request_${name}` && sample.labels.phase === phase);
    return {
      active: find("active"),
      total: find("total").filter(({ value }) => value > 0),
      atZero: find("total").filter(({ value }) => value === 0),
      headers: find("duration_seconds_count", "headers"),
      body: find("duration_seconds_count", "body"),
      seconds: find("duration_seconds_sum", "body"),
    };
  }
  return { metrics, read, [Symbol.asyncDispose]: scraper.close };
}

async function datadog(options) {
  const agent = await statsdAgent();
  function read() {
    const find = (name, phase?) =>
      agent
        .packets()
        .filter((packet) => packet.name === `tapir.request_${name}` && packet.labels.phase === phase)
        .map(({ labels, value }) => ({
          value,
          labels: { ...labels, path: labels.path?.replace(/:(\w+)/, "{$1}") },
        }));
    const counted = (packets) => packets.map((packet) => ({ ...packet, value: 1 }));
    const lastOfEach = new Map(find("active.count").map((packet) => [JSON.stringify(packet.labels), packet]));
    return {
      active: [...lastOfEach.values()],
      total: find("total.count"),
      headers: counted(find("duration_seconds", "headers")),
      body: counted(find("duration_seconds", "body")),
      seconds: find("duration_seconds", "body"),
    };
  }
  return {
    metrics: datadogMetrics(agent.client, options),
    read,
    [Symbol.asyncDispose]: agent[Symbol.asyncDispose],
  };
}

function statusOf({ "http.response.status_code": code, "error.type": error }) {
  if (error) return error === "aborted" ? error : "5xx";
  return `${String(code)[0]}xx`;
}

async function openTelemetry(options) {
  const { meter, collect } = sdkMeter();
  async function read() {
    const found = await collect();
    const points = (name, pick) =>
      (found[`http.server.${name}`]?.dataPoints ?? []).map(({ attributes, value }) => ({
        value: pick(value),
        labels: {
          ...attributes,
          method: attributes["http.request.method"],
          path: attributes["http.route"] ?? "unmatched",
          status: statusOf(attributes),
        },
      }));
    const total = points("request.duration", ({ count }) => count);
    const seconds = points("request.duration", ({ sum }) => sum);
    // The conventions have no duration to the headers.
    return { active: points("active_requests", Number), total, headers: [], body: total, seconds };
  }
  return { metrics: openTelemetryMetrics(meter, options), read, [Symbol.asyncDispose]: async () => {} };
}

export const BACK_ENDS = {
  Prometheus: (options?) => scraped(prometheusMetrics({ registry: new Registry(), ...options })),
  OpenTelemetry: openTelemetry,
  Datadog: datadog,
  Effect: (options?) =>
    scraped(effectMetrics({ context: Context.make(Metric.MetricRegistry, new Map()), ...options })),
};

export const sum = (samples) => samples.reduce((total, { value }) => total + value, 0);

/** Sums by the values of some labels, as in `{ "GET /books/{id} 2xx": 1 }`. */
export function sumBy(samples, names = ["method", "path", "status"]) {
  const sums = {};
  for (const { labels, value } of samples) {
    const key = names.map((name) => labels[name] ?? "-").join(" ");
    sums[key] = (sums[key] ?? 0) + value;
  }
  return sums;
}
