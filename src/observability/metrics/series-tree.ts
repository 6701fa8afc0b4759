import type { LabelSet, LabelValue } from "./labels.js";

// A label with endless values must not make this cache endless too.
const MAX_NODES = 1000;

/**
 * Finds series by their labels' values, one step for each label. A known series is reached with
 * no key built and nothing allocated, which is what keeps the default metrics cheap.
 */
export class SeriesTree<Series> {
  readonly labels: LabelSet;
  /** What the back end gave for these labels, once it has been asked. */
  series: Series | undefined = undefined;
  readonly #children = new Map<LabelValue, SeriesTree<Series>>();
  readonly #room: { nodes: number };
  #lastValue: LabelValue;
  #lastChild: SeriesTree<Series> | undefined;

  constructor(labels: LabelSet, room = { nodes: MAX_NODES }) {
    this.labels = labels;
    this.#room = room;
  }

  /** All children of one node must be for the same label. */
  child(name: string, value: LabelValue): SeriesTree<Series> {
    // A request mostly has the labels of the one before it.
    if (this.#lastChild && value === this.#lastValue) return this.#lastChild;
    this.#lastValue = value;
    return (this.#lastChild = this.#children.get(value) ?? this.#grow(name, value));
  }

  /** A tree for another kind of series, whose labels begin with these. */
  branch<Other>(): SeriesTree<Other> {
    return new SeriesTree<Other>(this.labels, this.#room);
  }

  #grow(name: string, value: LabelValue): SeriesTree<Series> {
    const child = new SeriesTree<Series>(withLabel(this.labels, name, value), this.#room);
    if (this.#room.nodes-- > 0) this.#children.set(value, child);
    return child;
  }
}

export function withLabel(labels: LabelSet, name: string, value: LabelValue): LabelSet {
  // To Prometheus an empty label is none, so keeping it would give one series twice.
  if (value === undefined || value === null || value === "") return labels;
  // Untyped code can give anything, such as a repeated header's array.
  const isScalar = typeof value === "number" || typeof value === "boolean";
  return { ...labels, [name]: isScalar ? value : String(value) };
}
