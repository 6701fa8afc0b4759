import { TapirError } from "../../endpoint/error.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import { backEnd, type Metrics, type MetricsOptions } from "../metrics/back-end.js";
import { defaultLabels, keyOf, type LabelNames, type LabelSet, resolveLabels } from "../metrics/labels.js";
import { type Recorder, requestMetrics } from "../metrics/request-metrics.js";

/** What is used of a hot-shots client. */
export interface StatsdClient {
  increment(name: string, value: number, tags: string[]): void;
  gauge(name: string, value: number, sampleRate: number, tags: string[]): void;
  histogram(name: string, value: number, tags: string[]): void;
  distribution(name: string, value: number, tags: string[]): void;
}

/** What `datadogMetrics` takes. */
export interface DatadogMetricsOptions extends MetricsOptions {
  /** What the metrics' names begin with, before a dot. The default is "tapir", and "" is none. */
  readonly namespace?: string | undefined;
  /** Sends durations as distributions, whose percentiles hold across hosts, in place of histograms. */
  readonly distribution?: boolean | undefined;
}

const TAG_NAMES: LabelNames = {
  pattern: /^[a-zA-Z][\w./-]*$/,
  rule: "a letter, and then letters, digits or any of _ - . /",
  reserved: ["phase"],
};

/**
 * Counts and times requests over DogStatsD, through your hot-shots client.
 *
 * @example
 * ```ts
 * import { StatsD } from "hot-shots";
 * import type { Implemented } from "tapir-ts";
 * import { datadogMetrics } from "tapir-ts/datadog";
 * import { serve } from "tapir-ts/server";
 *
 * declare const books: Implemented;
 *
 * const statsd = new StatsD({ maxBufferSize: 1432, errorHandler: console.error });
 * await serve({ endpoints: books, interceptors: [datadogMetrics(statsd).interceptor()], port: 8080 });
 * ```
 */
export function datadogMetrics(client: StatsdClient, options: DatadogMetricsOptions = {}): Metrics {
  checkOptionNames("datadogMetrics()", options, {
    defaults: true,
    labels: true,
    namespace: true,
    distribution: true,
  });
  if (typeof client?.gauge !== "function") {
    throw new TapirError(
      "INVALID_OPTION",
      "datadogMetrics() takes a client of hot-shots: new StatsD({ … }).",
    );
  }
  const labels = resolveLabels(options.labels ?? {}, defaultLabels, TAG_NAMES);
  const recorder = statsdRecorder(
    client,
    prefixOf(options),
    options.distribution ? "distribution" : "histogram",
  );
  return backEnd(options.defaults === false ? [] : [requestMetrics(recorder, labels)], {});
}

function prefixOf({ namespace = "tapir" }: DatadogMetricsOptions): string {
  if (typeof namespace === "string" && /^([a-zA-Z](\.?\w)*)?$/.test(namespace))
    return namespace && `${namespace}.`;
  throw new TapirError(
    "INVALID_OPTION",
    `The namespace "${namespace}" can't begin a metric's name. Use a letter, and then letters, digits, underscores or inner dots.`,
  );
}

// A DogStatsD gauge is set and can't be added to, so all instances on one client must keep one count.
const inFlight = new WeakMap<StatsdClient, Map<string, number>>();

function statsdRecorder(client: StatsdClient, prefix: string, kind: "histogram" | "distribution"): Recorder {
  const active = `${prefix}request_active.count`;
  const total = `${prefix}request_total.count`;
  const duration = `${prefix}request_duration_seconds`;
  const counts = inFlight.get(client) ?? new Map<string, number>();
  inFlight.set(client, counts);
  return {
    active(labels) {
      const [key, tags] = [prefix + keyOf(labels), tagsOf(labels)];
      return (change) => {
        const count = (counts.get(key) ?? 0) + change;
        if (count === 0) counts.delete(key);
        else counts.set(key, count);
        // Whatever the client's sample rate, or the last zero might be the packet that isn't sent.
        client.gauge(active, count, 1, tags);
      };
    },
    headers(labels) {
      const tags = tagsOf({ ...labels, phase: "headers" });
      return (seconds) => client[kind](duration, seconds, tags);
    },
    ended(labels) {
      const [tags, bodyTags] = [tagsOf(labels), tagsOf({ ...labels, phase: "body" })];
      return (seconds) => {
        client.increment(total, 1, tags);
        client[kind](duration, seconds, bodyTags);
      };
    },
  };
}

/** Datadog turns braces and stars into underscores, so `{id}` is written `:id`. */
const tagsOf = (labels: LabelSet): string[] =>
  Object.entries(labels).map(
    ([name, value]) => `${name}:${String(value).replace(/\{\*?([\w.-]+)\}/g, ":$1")}`,
  );
