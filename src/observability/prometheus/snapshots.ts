import { AggregatorRegistry, type Metric, Registry, type RegistryContentType } from "prom-client";
import { keyOf } from "../metrics/labels.js";
import type { AnyRegistry, Snapshot } from "./family.js";
import { snapshotsOf } from "./registries.js";
import type { Sample } from "./series.js";

/** Several processes' metrics as one, each by its own aggregator. A series keeps its newest exemplar. */
export async function merge(processes: readonly (readonly Snapshot[])[]): Promise<Snapshot[]> {
  const merged = await snapshotsOf(AggregatorRegistry.aggregate([...processes]));
  // prom-client's aggregators drop exemplars.
  const identify = (name: string, sample: Sample) => (sample.metricName ?? name) + keyOf(sample.labels);
  const exemplars = new Map(
    processes
      .flat()
      .flatMap(({ name, values }) =>
        values.flatMap((sample) =>
          sample.exemplar ? [[identify(name, sample), sample.exemplar] as const] : [],
        ),
      )
      .sort(([, a], [, b]) => a.timestamp - b.timestamp),
  );
  if (exemplars.size === 0) return merged;
  return merged.map((snapshot) => ({
    ...snapshot,
    values: snapshot.values.map((sample) => ({
      ...sample,
      exemplar: exemplars.get(identify(snapshot.name, sample)),
    })),
  }));
}

/**
 * OpenMetrics gives every counter's samples the ending `_total`. A scraper of plain text should see the same
 * names.
 */
export const withTotals = (snapshots: readonly Snapshot[]): Snapshot[] =>
  snapshots.map((snapshot) =>
    snapshot.type === "counter"
      ? { ...snapshot, name: snapshot.name.replace(/(_total)?$/, "_total") }
      : snapshot,
  );

export function render(snapshots: readonly Snapshot[], contentType: RegistryContentType): Promise<string> {
  const registry: AnyRegistry = new Registry();
  registry.setContentType(contentType);
  for (const snapshot of snapshots) {
    // For OpenMetrics the registry renames a counter in place, and expects `get` to show the new name.
    const metric = { ...snapshot, get: (): Snapshot => metric };
    registry.registerMetric(metric as unknown as Metric);
  }
  return registry.metrics();
}
