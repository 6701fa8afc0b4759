import { TapirError } from "../../endpoint/error.js";

/** In seconds. OpenTelemetry's HTTP conventions advise these, and every back end uses them. */
const USUAL = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10];

/** What the back ends that keep their own histograms take. */
export interface BucketOptions {
  /** The upper bounds of the duration histogram, in seconds. The default goes from 0.005 to 10. */
  readonly buckets?: readonly number[] | undefined;
}

export function resolveBuckets(buckets: readonly number[] = USUAL): number[] {
  const rises = (bound: number, index: number) =>
    Number.isFinite(bound) && bound > (buckets[index - 1] ?? Number.NEGATIVE_INFINITY);
  if (Array.isArray(buckets) && buckets.length > 0 && buckets.every(rises)) return [...buckets];
  throw new TapirError(
    "INVALID_OPTION",
    `buckets must be finite numbers of seconds in rising order, such as [0.01, 0.1, 1], and not [${String(buckets)}].`,
  );
}
