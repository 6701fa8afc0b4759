import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { noExample } from "../values/examples.js";
import { fc } from "../values/fast-check.js";
import type { Probe } from "./probe.js";
import type { Breach, Trial } from "./report.js";
import type { Trials } from "./trials.js";

/** The search for a smaller input ends at either of these, with the smallest so far. */
const SHRINK_CALLS = 1000;
const SHRINK_MS = 10_000;

/** Calls an endpoint until it breaks its contract, and then looks for the smallest input that does the same. */
export async function search(
  endpoint: AnyEndpoint,
  trials: Trials,
  probe: Probe,
  { seed, runs }: { readonly seed: number; readonly runs: number },
): Promise<Breach | undefined> {
  let breach: Breach | undefined;
  let mistake: { readonly error: unknown } | undefined;
  let [callsLeft, deadline] = [SHRINK_CALLS, Infinity];

  async function holds(trial: Trial): Promise<boolean> {
    if (mistake || breach?.kind === "unreachable") return true;
    if (breach && (callsLeft-- <= 0 || performance.now() > deadline)) return true;
    fc.pre(await trials.fit(trial));
    const fault = await probe.send(trial).catch((error: unknown) => void (mistake = { error }));
    if (!fault) return !mistake;
    // Another fault is another bug, and following it would lose this one.
    if (breach && (fault.kind !== breach.kind || fault.status !== breach.status)) return true;
    deadline = Math.min(deadline, performance.now() + SHRINK_MS);
    breach = { endpoint, ...fault, ...trial };
    return false;
  }

  // An endpoint's inputs depend on no other endpoint, so a failure can be replayed with the others skipped.
  const { method, pathTemplate } = endpoint.definition;
  const parameters = { seed: fc.hash(`${seed} ${method} ${pathTemplate}`), numRuns: runs, examples: [] };
  const { failed } = await fc.check(fc.asyncProperty(trials.values, holds), parameters);
  if (mistake) throw mistake.error;
  if (failed && !breach) throw noExample(`the inputs of ${endpoint.show()}`);
  return breach;
}
