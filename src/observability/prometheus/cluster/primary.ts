import cluster, { type Worker } from "node:cluster";
import type { AnyRegistry, Snapshot } from "../family.js";
import { snapshotsOf } from "../registries.js";
import { merge } from "../snapshots.js";
import { answer, ask, isMessage, receive, type Slot } from "./messages.js";

const TIMEOUT = { ms: 2000, message: "A worker gave no metrics in time." };

/**
 * Answers the workers' scrapes, and gives the function that gathers the whole cluster's metrics.
 *
 * Prometheus takes a counter that falls for one that began again at zero, and would show a burst of
 * requests. So a worker that is busy or gone still counts with what it last reported.
 */
export function joinAsPrimary(registry: AnyRegistry, slot: Slot): () => Promise<readonly Snapshot[]> {
  const reported = new Map<Worker, readonly Snapshot[]>();
  let departed: Promise<readonly Snapshot[]> = Promise.resolve([]);

  async function refresh(worker: Worker): Promise<void> {
    try {
      const snapshots = await ask(worker, { type: "tapir-ts:collect", slot }, TIMEOUT);
      if (reported.has(worker)) reported.set(worker, snapshots);
    } catch (error) {
      if (worker.isConnected())
        process.emitWarning(
          `Worker ${worker.id} counts with its last metrics. ${String(error)}`,
          "TapirWarning",
        );
    }
  }

  async function gather(): Promise<readonly Snapshot[]> {
    const [own] = await Promise.all([snapshotsOf(registry), ...[...reported.keys()].map(refresh)]);
    // Both are read before any wait, in which a worker could move from one to the other.
    const [living, gone] = [[...reported.values()], await departed];
    return living.length + gone.length === 0 ? own : merge([own, ...living, gone]);
  }

  cluster.on("message", (worker, message: unknown) => {
    if (!isMessage(message)) return;
    if (message.type === "tapir-ts:reply") return receive(message);
    if (message.slot !== slot) return;
    if (!reported.has(worker) && !worker.isDead()) reported.set(worker, []);
    if (message.type === "tapir-ts:scrape") answer(worker, message, gather());
  });

  cluster.on("exit", (worker) => {
    const totals = (reported.get(worker) ?? []).filter(
      ({ type }) => type === "counter" || type === "histogram",
    );
    reported.delete(worker);
    // What can't be merged has failed a scrape already, and must not end the primary as well.
    departed = departed.then((earlier) => merge([earlier, totals]).catch(() => earlier));
  });

  return gather;
}
