import type { Metric, Registry, RegistryContentType } from "prom-client";
import { TapirError } from "../../endpoint/error.js";
import { keyOf, type LabelSet } from "../metrics/labels.js";
import type { Sample, Series } from "./series.js";

export type AnyRegistry = Registry<RegistryContentType>;

interface Description {
  readonly name: string;
  readonly help: string;
  readonly type: string;
}

/** A metric at one moment, as `Registry.getMetricsAsJSON` gives it. */
export interface Snapshot extends Description {
  readonly aggregator: string;
  readonly values: readonly Sample[];
}

/**
 * A metric in a prom-client registry. prom-client's own classes build a key from the labels at
 * each `inc` and `observe`; this one hands out its series, to be kept and updated in place.
 */
class Family<S extends Series> {
  /** Not read-only: an OpenMetrics registry takes `_total` off a counter's name. */
  name: string;
  readonly help: string;
  readonly type: string;
  readonly aggregator = "sum";
  readonly #create: () => S;
  readonly #members = new Map<string, { labels: LabelSet; series: S }>();

  constructor({ name, help, type }: Description, create: () => S) {
    this.name = name;
    this.help = help;
    this.type = type;
    this.#create = create;
  }

  seriesFor(labels: LabelSet): S {
    const key = keyOf(labels);
    const member = this.#members.get(key) ?? { labels: asText(labels), series: this.#create() };
    this.#members.set(key, member);
    return member.series;
  }

  get(): Promise<Snapshot> {
    const { name, help, type, aggregator } = this;
    const values = [...this.#members.values()].flatMap(({ labels, series }) => series.samples(name, labels));
    return Promise.resolve({ name, help, type, aggregator, values });
  }

  reset(): void {
    for (const { series } of this.#members.values()) series.reset();
  }
}

/** `Registry.getMetricsAsJSON` takes `false` and `0` for no value, and would put a default label in their place. */
const asText = (labels: LabelSet): LabelSet =>
  Object.fromEntries(Object.entries(labels).map(([name, value]) => [name, String(value)]));

/** Registers a metric, or gives the one that an earlier instance registered under the name. */
export function familyIn<S extends Series>(
  registry: AnyRegistry,
  description: Description,
  create: () => S,
): Family<S> {
  const found: object | undefined = registry.getSingleMetric(description.name);
  // By shape, so that it holds when the package is loaded again while prom-client stays. The name fixes the kind.
  if (found && "seriesFor" in found) return found as Family<S>;
  if (found) {
    throw new TapirError(
      "INVALID_OPTION",
      `The registry already has another metric named ${description.name}. Give prometheusMetrics() a namespace or a registry of its own.`,
    );
  }
  const family = new Family(description, create);
  // A registry takes any object with `get` and `reset`, though its types name only its own classes.
  registry.registerMetric(family as unknown as Metric);
  return family;
}
