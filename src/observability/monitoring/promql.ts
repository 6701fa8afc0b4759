import type { Monitored, Service } from "./service.js";
import { anyOf, quoted } from "./text.js";

/** Some series of a metric, as the matchers that select them. */
export type Scope = readonly string[];

export const is = (label: string, value: string): string => `${label}=${quoted(value)}`;

export const isAnyOf = (label: string, values: readonly string[]): string =>
  values.length === 1 ? is(label, values[0] ?? "") : `${label}=~${quoted(anyOf(values))}`;

/** A metric's series within a service. */
export function series({ selector }: Service, metric: string, scope: Scope = []): string {
  const matchers = [...selector.map(([label, value]) => is(label, value)), ...scope];
  return matchers.length > 0 ? `${metric}{${matchers.join(", ")}}` : metric;
}

/** In the order in which each key first comes. */
export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): [key: string, items: T[]][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups];
}

/** Exactly these endpoints, in one scope for each method. */
export const scopesOf = (endpoints: readonly Monitored[]): Scope[] =>
  groupBy(endpoints, ({ method }) => method).map(([method, group]) => [
    is("method", method),
    isAnyOf(
      "path",
      group.map(({ path }) => path),
    ),
  ]);

export const narrowed = (scopes: readonly Scope[], ...matchers: string[]): Scope[] =>
  scopes.map((scope) => [...scope, ...matchers]);

/** How a query sums: over which series, how far back, and keeping which labels. */
export interface Sum {
  readonly service: Service;
  readonly window: string;
  readonly by: readonly string[];
}

export const sumBy = (labels: readonly string[], of: string): string =>
  labels.length > 0 ? `sum by (${labels.join(", ")}) (${of})` : `sum(${of})`;

/** The increase a second of a counter, in all of some scopes. */
export const rateOf = ({ service, window, by }: Sum, metric: string, scopes: readonly Scope[]): string =>
  sumBy(by, scopes.map((scope) => `rate(${series(service, metric, scope)}[${window}])`).join(" or "));
