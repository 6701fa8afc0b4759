import type { ApiSource } from "../../endpoint/api.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import type { Objective } from "../../endpoint/objective.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import { joinPaths, parsePath } from "../../endpoint/path.js";
import { isOperational } from "../../endpoint/shared/operational.js";
import { verified } from "../../endpoint/verify/verify.js";
import { type BucketOptions, resolveBuckets } from "../metrics/buckets.js";
import { describeMetrics, PROMETHEUS_LABELS } from "../metrics/names.js";

/** How an API is served and scraped. Give `namespace` and `buckets` as you gave them to `prometheusMetrics`. */
export interface MonitoringOptions extends BucketOptions {
  /** What the metrics' names begin with, before an underscore. The default is "tapir", and "" is none. */
  readonly namespace?: string | undefined;
  /** What the host puts before every path, such as "/api". */
  readonly prefix?: string | undefined;
  /** The labels that tell this service's series from those of others, such as `{ job: "books" }`. */
  readonly selector?: Readonly<Record<string, string>> | undefined;
}

/** An endpoint as its metrics show it. */
export interface Monitored {
  readonly method: string;
  readonly path: string;
  readonly name: string | undefined;
  readonly tags: readonly string[];
  readonly objective: Objective;
  /** The bound of the bucket that its latency objective is measured by, in seconds. */
  readonly bound: number | undefined;
}

/** All that the rules and the dashboard are made from. */
export interface Service {
  readonly metrics: ReturnType<typeof describeMetrics>;
  readonly selector: readonly (readonly [label: string, value: string])[];
  readonly endpoints: readonly Monitored[];
}

const invalid = (message: string) => new TapirError("INVALID_OPTION", message);

export function serviceOf(caller: string, api: ApiSource, options: MonitoringOptions): Service {
  checkOptionNames(caller, options, { namespace: true, buckets: true, prefix: true, selector: true });
  const metrics = describeMetrics(options.namespace);
  const buckets = resolveBuckets(options.buckets);
  const prefix = checkPrefix(options.prefix ?? "");
  const selector = checkSelector(options.selector ?? {});
  const endpoints = verified(api)
    .filter(({ endpoint }) => !isOperational(endpoint))
    .map(({ endpoint }): Monitored => {
      const { method = "", pathTemplate, name, tags, objective } = endpoint.definition;
      const bound = objective.latency && boundFor(endpoint, objective.latency.ms, buckets);
      return { method, path: joinPaths(prefix, pathTemplate), name, tags, objective, bound };
    });
  return { metrics, selector, endpoints };
}

function checkPrefix(prefix: string): string {
  if (typeof prefix !== "string") throw invalid('The prefix must be a path, such as "/api".');
  if (prefix) parsePath(prefix);
  return prefix;
}

/** The queries choose among the values of these labels themselves. */
const OWN_LABELS = ["method", "path", "status", ...PROMETHEUS_LABELS.reserved];

function checkSelector(selector: Readonly<Record<string, string>>): Service["selector"] {
  if (typeof selector !== "object" || Array.isArray(selector))
    throw invalid('The selector must be a record of labels, such as { job: "books" }.');
  const labels = Object.entries(selector).sort(([a], [b]) => (a < b ? -1 : 1));
  for (const [label, value] of labels) {
    if (!PROMETHEUS_LABELS.pattern.test(label))
      throw invalid(`The selector's "${label}" can't be a label's name. Use ${PROMETHEUS_LABELS.rule}.`);
    if (OWN_LABELS.includes(label))
      throw invalid(
        `The selector can't have "${label}", which is a label of the metrics. Use one such as job.`,
      );
    if (typeof value !== "string")
      throw invalid(`The selector's "${label}" must have a string as its value.`);
  }
  return labels;
}

/** Without the noise of binary fractions: 0.029 s is 29 ms. */
const millisecondsOf = (seconds: number) => Number((seconds * 1000).toPrecision(12));

function boundFor(endpoint: AnyEndpoint, ms: number, buckets: readonly number[]): number {
  const bounds = buckets.map(millisecondsOf);
  const exact = buckets[bounds.indexOf(Number(ms.toPrecision(12)))];
  if (exact !== undefined) return exact;
  const nearest = [bounds.findLast((bound) => bound < ms), bounds.find((bound) => bound > ms)];
  const choices = nearest.flatMap((bound) => (bound === undefined ? [] : `${bound} ms`)).join(" or ");
  throw invalid(
    `${endpoint.show()} has a latency objective of ${ms} ms, which is no bucket's bound, so it can't be measured. ` +
      `Use ${choices}, or add ${Number((ms / 1000).toPrecision(12))} to the buckets here and in prometheusMetrics().`,
  );
}
