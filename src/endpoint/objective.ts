/** What an endpoint promises its callers. Alerts and dashboards are made from it. */
export interface Objective {
  /** The share of requests that don't end in a server error, such as 0.999. */
  readonly availability?: number;
  /** The share of requests, such as 0.99, that are answered within `ms` milliseconds. */
  readonly latency?: { readonly ms: number; readonly share: number };
}

/** A copy with only the promises that are made. */
export const promisesOf = ({ availability, latency }: Objective): Objective => ({
  ...(availability !== undefined && { availability }),
  ...(latency && { latency: Object.freeze({ ms: latency.ms, share: latency.share }) }),
});
