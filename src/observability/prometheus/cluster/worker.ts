import type { AnyRegistry, Snapshot } from "../family.js";
import { snapshotsOf } from "../registries.js";
import { answer, ask, isMessage, receive, type Slot, tell } from "./messages.js";

const TIMEOUT = {
  ms: 5000,
  message:
    "The cluster's primary gave no metrics. Call prometheusMetrics({ cluster: true }) there too, before it forks.",
};

/** Offers a registry to the primary. Gives the function that asks the primary for the whole cluster's metrics. */
export function joinAsWorker(registry: AnyRegistry, slot: Slot): () => Promise<readonly Snapshot[]> {
  process.on("message", (message) => {
    if (!isMessage(message)) return;
    if (message.type === "tapir-ts:reply") receive(message);
    if (message.type === "tapir-ts:collect" && message.slot === slot)
      answer(process, message, snapshotsOf(registry));
  });
  tell(process, { type: "tapir-ts:join", slot });
  return () => ask(process, { type: "tapir-ts:scrape", slot }, TIMEOUT);
}
