import { createRequire } from "node:module";
import { prometheusContentType, register } from "prom-client";
import type { LabelSet } from "../metrics/labels.js";
import type { AnyRegistry, Snapshot } from "./family.js";

// prom-client goes on under the name @prometheus-io/client. The two packages' registries work alike.

/** A `Registry` of prom-client or of @prometheus-io/client. */
export interface PrometheusRegistry {
  readonly contentType: string;
  registerMetric(metric: never): void;
  getMetricsAsArray(): object[];
}

/**
 * Lets a registry take metrics with exemplars, while its own `metrics()` stays plain text, which is all that a
 * Pushgateway reads. prom-client refuses such metrics only if the content type is exactly its constant for plain
 * text, so the registry reports that same type with its parameters in another order.
 */
export function allowExemplars(registry: AnyRegistry): void {
  const real = (): string => Reflect.get(Object.getPrototypeOf(registry), "contentType", registry);
  Object.defineProperty(registry, "contentType", {
    configurable: true,
    get: () => (real() === prometheusContentType ? "text/plain; charset=utf-8; version=0.0.4" : real()),
  });
}

export const takesExemplars = (registry: AnyRegistry): boolean =>
  registry.contentType !== prometheusContentType;

/** All that a scrape of a registry shows. prom-client's global registry stands for that of its successor too. */
export async function snapshotsOf(registry: AnyRegistry): Promise<Snapshot[]> {
  const registries = registry === register ? [registry, ...successorsGlobals()] : [registry];
  const byName = new Map<string, Snapshot>();
  for (const snapshot of (await Promise.all(registries.map(read))).flat()) {
    if (byName.has(snapshot.name)) warnOfClash(snapshot.name);
    else byName.set(snapshot.name, snapshot);
  }
  return [...byName.values()];
}

/** Not `getMetricsAsJSON`, which puts a default label in place of a value of `false` or `0`. */
async function read(registry: AnyRegistry): Promise<Snapshot[]> {
  // The types show neither a metric's `get` nor a way to read the default labels.
  const metrics = registry.getMetricsAsArray() as unknown as { get(): Snapshot | Promise<Snapshot> }[];
  const defaults = Object.entries((registry as { _defaultLabels?: LabelSet })._defaultLabels ?? {});
  const snapshots = await Promise.all(metrics.map(async (metric) => metric.get()));
  if (defaults.length === 0) return snapshots;
  return snapshots.map((snapshot) => ({
    ...snapshot,
    values: (snapshot.values ?? []).map((sample) => {
      const labels = { ...sample.labels };
      for (const [name, value] of defaults) labels[name] ??= value;
      return { ...sample, labels };
    }),
  }));
}

const SUCCESSOR = /[\\/]@prometheus-io[\\/]client[\\/]lib[\\/]registry\.js$/;

/** Found among the loaded modules, because the package may not be installed, and doesn't run on Node 20. */
function successorsGlobals(): AnyRegistry[] {
  const loaded = createRequire(process.execPath).cache ?? {};
  return Object.keys(loaded)
    .filter((file) => SUCCESSOR.test(file))
    .flatMap((file) => loaded[file]?.exports.globalRegistry ?? [])
    .filter((registry) => registry !== register);
}

const clashes = new Set<string>();

function warnOfClash(name: string): void {
  if (clashes.has(name)) return;
  clashes.add(name);
  process.emitWarning(
    `prom-client and @prometheus-io/client each have a metric named ${name}. Scrapes show only prom-client's.`,
    "TapirWarning",
  );
}
