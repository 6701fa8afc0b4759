import { TapirError } from "./error.js";
import { checkOptionNames } from "./option-names.js";

/** What an endpoint promises its callers. Alerts and dashboards are made from it. */
export interface Objective {
  /** The share of requests that don't end in a server error, such as 0.999. */
  readonly availability?: number;
  /** The share of requests, such as 0.99, that are answered within `ms` milliseconds. */
  readonly latency?: { readonly ms: number; readonly share: number };
}

/** The promises that are made. */
export function checkObjective(objective: Objective, caller: string): Objective {
  const invalid = (message: string) => new TapirError("INVALID_OPTION", `${caller} needs ${message}.`);
  // A share of 1 allows no error at all, so no alert could tell how fast the allowance is spent.
  const checkShare = (name: string, share: unknown) => {
    if (typeof share === "number" && share > 0 && share < 1) return share;
    throw invalid(`${name} to be above 0 and below 1, such as 0.999 for 99.9%`);
  };
  const checkLatency = (latency: NonNullable<Objective["latency"]>) => {
    checkOptionNames(`${caller}'s latency`, latency, { ms: true, share: true });
    if (!Number.isFinite(latency.ms) || latency.ms <= 0) throw invalid("latency.ms to be a number above 0");
    return Object.freeze({ ms: latency.ms, share: checkShare("latency.share", latency.share) });
  };

  checkOptionNames(caller, objective, { availability: true, latency: true });
  const { availability, latency } = objective;
  if (availability === undefined && latency === undefined) throw invalid("availability, latency or both");
  return {
    ...(availability !== undefined && { availability: checkShare("availability", availability) }),
    ...(latency !== undefined && { latency: checkLatency(latency) }),
  };
}
