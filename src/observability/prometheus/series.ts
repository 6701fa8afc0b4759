import type { LabelSet } from "../metrics/labels.js";

/** One line of a scrape, in the shape that prom-client's registry reads. */
export interface Sample {
  readonly metricName?: string;
  readonly labels: LabelSet;
  readonly value: number;
  readonly exemplar?: Exemplar | null | undefined;
}

interface Exemplar {
  readonly labelSet: LabelSet;
  readonly value: number;
  /** In seconds since the epoch. */
  readonly timestamp: number;
}

/** What a metric holds for one set of labels. */
export interface Series {
  samples(name: string, labels: LabelSet): Sample[];
  reset(): void;
}

export class Count implements Series {
  value = 0;

  samples(_name: string, labels: LabelSet): Sample[] {
    return [{ labels, value: this.value }];
  }

  reset(): void {
    this.value = 0;
  }
}

export class Level extends Count {
  /** Requests in flight have yet to be counted out, and would take a level that was reset below zero. */
  override reset(): void {}
}

export class Distribution implements Series {
  readonly #bounds: readonly number[];
  /** Of each bucket alone, so that an observation is one increment. The last is for +Inf. */
  readonly #counts: Float64Array;
  #exemplars: (Exemplar | undefined)[] = [];
  #sum = 0;

  constructor(bounds: readonly number[]) {
    this.#bounds = bounds;
    this.#counts = new Float64Array(bounds.length + 1);
  }

  observe(value: number, traceId: string | undefined): void {
    let bucket = 0;
    while (bucket < this.#bounds.length && value > (this.#bounds[bucket] as number)) bucket++;
    (this.#counts[bucket] as number)++;
    this.#sum += value;
    if (traceId)
      this.#exemplars[bucket] = { labelSet: { trace_id: traceId }, value, timestamp: Date.now() / 1000 };
  }

  samples(name: string, labels: LabelSet): Sample[] {
    let count = 0;
    const buckets = Array.from(this.#counts, (own, bucket) => {
      count += own;
      return {
        metricName: `${name}_bucket`,
        labels: { ...labels, le: this.#bounds[bucket] ?? "+Inf" },
        value: count,
        exemplar: this.#exemplars[bucket],
      };
    });
    return [
      ...buckets,
      { metricName: `${name}_sum`, labels, value: this.#sum },
      { metricName: `${name}_count`, labels, value: count },
    ];
  }

  reset(): void {
    this.#counts.fill(0);
    this.#exemplars = [];
    this.#sum = 0;
  }
}
