import { groupBy, is, isAnyOf, narrowed, rateOf, type Scope, type Sum, scopesOf } from "./promql.js";
import type { Monitored } from "./service.js";

/** One kind of objective, and how it is measured. */
export interface Indicator {
  readonly kind: "availability" | "latency";
  /** What its bad requests are called in the name of a recorded series. */
  readonly bad: string;
  /** What an endpoint has promised, if anything. */
  promiseOf(endpoint: Pick<Monitored, "objective">): Promised | undefined;
  /** The query for the share of requests to these endpoints that are bad. It gives 0 where there are none. */
  ratio(sum: Sum, endpoints: readonly Monitored[], within?: Scope): string;
}

interface Promised {
  /** The share of requests that may be bad. */
  readonly budget: number;
  /** Such as "99% within 250 ms". */
  readonly text: string;
  /** What a bad request does, in the plural. */
  readonly fault: string;
}

/** Keeps a ratio from 0 / 0. */
const atLeastSome = (rate: string) => `clamp_min(${rate}, 1e-9)`;

export function errorRatio(sum: Sum, scopes: readonly Scope[]): string {
  const { name } = sum.service.metrics.total;
  const failed = rateOf(sum, name, narrowed(scopes, is("status", "5xx")));
  return `${failed} / ${atLeastSome(rateOf(sum, name, scopes))}`;
}

/**
 * A request is timed to its headers, because the body of a stream is meant to last. One whose client left first
 * has no headers, and is timed to that moment: an endpoint that hangs until all clients give up is slow.
 */
const timed = (scopes: readonly Scope[]): Scope[] => [
  ...narrowed(scopes, is("phase", "headers")),
  ...narrowed(scopes, is("status", "aborted")),
];

function slowRatio(sum: Sum, endpoints: readonly Monitored[], within: Scope = []): string {
  const { name } = sum.service.metrics.duration;
  const inTime = groupBy(endpoints, ({ bound }) => String(bound)).flatMap(([bound, group]) =>
    // Prometheus 3 stores a whole number as "1.0".
    narrowed(scopesOf(group), isAnyOf("le", /^\d+$/.test(bound) ? [bound, `${bound}.0`] : [bound])),
  );
  const fast = rateOf(sum, `${name}_bucket`, timed(narrowed(inTime, ...within)));
  const all = rateOf(sum, `${name}_count`, timed(narrowed(scopesOf(endpoints), ...within)));
  return `1 - ${atLeastSome(fast)} / ${atLeastSome(all)}`;
}

// Both without the noise of binary fractions.
const budgetOf = (share: number) => Number((1 - share).toFixed(15));
const percentOf = (share: number): string => `${Number((share * 100).toPrecision(14))}%`;

export const AVAILABILITY: Indicator = {
  kind: "availability",
  bad: "errors",
  promiseOf: ({ objective: { availability } }) =>
    availability === undefined
      ? undefined
      : { budget: budgetOf(availability), text: percentOf(availability), fault: "fail" },
  ratio: (sum, endpoints, within = []) => errorRatio(sum, narrowed(scopesOf(endpoints), ...within)),
};

export const LATENCY: Indicator = {
  kind: "latency",
  bad: "slow",
  promiseOf: ({ objective: { latency } }) =>
    latency && {
      budget: budgetOf(latency.share),
      text: `${percentOf(latency.share)} within ${latency.ms} ms`,
      fault: `take over ${latency.ms} ms`,
    },
  ratio: slowRatio,
};

/** The endpoints that have an objective of one kind, each with its promise. */
export const promisesOf = (indicator: Indicator, endpoints: readonly Monitored[]) =>
  endpoints.flatMap((endpoint) => {
    const promised = indicator.promiseOf(endpoint);
    return promised ? [{ endpoint, ...promised }] : [];
  });
