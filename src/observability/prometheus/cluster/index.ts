import cluster from "node:cluster";
import type { Logger } from "../../../endpoint/shared/context.js";
import type { AnyRegistry, Snapshot } from "../family.js";
import { snapshotsOf } from "../registries.js";
import { joinAsPrimary } from "./primary.js";
import { joinAsWorker } from "./worker.js";

type Collect = (log: Logger) => Promise<readonly Snapshot[]>;

const shared = new Map<AnyRegistry, Collect>();

/** What a scrape shows: this process's registry, or with `clustered` that of every process. */
export function collectorOf(registry: AnyRegistry, clustered: boolean | undefined): Collect {
  if (clustered) return share(registry);
  let mustWarn = clustered === undefined && cluster.isWorker;
  return (log) => {
    if (mustWarn) {
      log.warn(
        "This scrape shows one worker of a cluster. Give prometheusMetrics() cluster: true for the sum of all, or cluster: false if one is meant.",
      );
    }
    mustWarn = false;
    return snapshotsOf(registry);
  };
}

function share(registry: AnyRegistry): Collect {
  const join = cluster.isWorker ? joinAsWorker : joinAsPrimary;
  const collect = shared.get(registry) ?? join(registry, shared.size);
  shared.set(registry, collect);
  return collect;
}
