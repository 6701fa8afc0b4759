import { decoding } from "./decoder.js";
import {
  callsUser,
  childrenOf,
  defOf,
  isInt64,
  isOmissible,
  isOneWay,
  type Medium,
  otherFieldsOf,
  remembered,
  type Schema,
  type Variant,
  variantsOf,
} from "./schema.js";

/** What an earlier option of a union makes of a later one's wire form: nothing, the same value, or another. */
const APART = 0;
const ALIKE = 1;
const CLASH = 2;

/**
 * How many pairs of objects are compared for two options. The rest are taken to differ. Otherwise each
 * union of an API whose schemas all reach each other would cost the square of the API.
 */
const MAX_PAIRS = 12;

const SAMPLES: Record<string, unknown> = {
  date: /* @__PURE__ */ new Date(0),
  bigint: 1n,
  number: 1,
  boolean: true,
};

/**
 * Whether some value of a union comes back from the wire as a value of another type, as a Date does
 * from `z.string().or(z.date())`. Refinements aren't run, so they don't tell options apart here.
 * `probes` are more texts to try on each pair of scalars.
 */
export function isAmbiguous(
  options: readonly Schema[],
  medium: Medium,
  probes: readonly string[] = [],
): boolean {
  const overlapsOf = remembered((_earlier: Schema) => new Map<Schema, number>());
  let pairs = 0;

  function overlap(earlier: Schema, later: Schema): number {
    if (earlier === later) return ALIKE;
    const known = overlapsOf(earlier);
    if (known.has(later)) return known.get(later) as number;
    // This stands while the pair is being compared, in case it contains itself.
    known.set(later, ALIKE);
    const found = variantsOf(earlier).flatMap((a) => variantsOf(later).map((b) => overlapThroughPipes(a, b)));
    known.set(later, Math.max(APART, ...found));
    return known.get(later) as number;
  }

  function overlapThroughPipes(a: Variant, b: Variant): number {
    const found = overlapOnWire(a, b);
    if (found === APART) return APART;
    // What passes through a one-way transform never has to come back.
    if ([a.pipe, b.pipe].some((pipe) => pipe && isOneWay(pipe))) return ALIKE;
    return conversionOf(a) === conversionOf(b) ? found : CLASH;
  }

  function overlapOnWire(a: Variant, b: Variant): number {
    const kinds = [a, b].map(
      ({ def }) => ({ tuple: "array", record: "object" })[def.type as string] ?? def.type,
    );
    if (kinds.every((kind) => kind === "object")) return ++pairs > MAX_PAIRS ? APART : overlapOfObjects(a, b);
    if (kinds.every((kind) => kind === "array")) {
      const [left, right] = [childrenOf(a.schema), childrenOf(b.schema)];
      const byPlace = a.def.type === "tuple" && b.def.type === "tuple";
      const items = left.flatMap((x, i) =>
        right.flatMap((y, j) => (byPlace && i !== j ? [] : overlap(x, y))),
      );
      return byPlace && items.includes(APART) ? APART : Math.max(ALIKE, ...items);
    }
    return kinds.some((kind) => kind === "object" || kind === "array")
      ? APART
      : overlapOfScalars(a, b, medium, probes);
  }

  function overlapOfObjects(a: Variant, b: Variant): number {
    const [left, right] = [a, b].map(
      ({ def }) => new Map(def.type === "object" ? Object.entries(def.shape) : []),
    );
    const tags = b.schema._zod.propValues ?? {};
    // A tag usually settles it, and saves comparing the other fields.
    const keys = [...Object.keys(tags), ...(left?.keys() ?? []), ...(right?.keys() ?? [])];
    let worst = ALIKE;
    // The empty key stands for all that neither side names.
    for (const key of new Set([...keys, ""])) {
      const [x, y] = [left?.get(key), right?.get(key)];
      const [earlier, later] = [x ?? otherFieldsOf(a.def), y ?? otherFieldsOf(b.def)];
      const found = earlier && later ? overlap(earlier, later) : APART;
      if (found === APART && ((x && !isOmissible(x)) || (earlier && y && !isOmissible(y)))) return APART;
      worst = Math.max(worst, found);
    }
    return worst;
  }

  return options.some((earlier, index) =>
    options.slice(index + 1).some((later) => {
      pairs = 0;
      return overlap(earlier, later) === CLASH;
    }),
  );
}

function conversionOf({ pipe }: Variant): unknown {
  const def = pipe && defOf(pipe);
  return def?.type === "pipe" ? def.transform : undefined;
}

function overlapOfScalars(a: Variant, b: Variant, medium: Medium, probes: readonly string[]): number {
  const listed = b.schema._zod.values ?? a.schema._zod.values;
  if (!listed && a.def.type === b.def.type && isInt64(a.def) === isInt64(b.def)) {
    const formats = [a, b].map(({ def }) =>
      def.type === "string" ? (def as { format?: string }).format : undefined,
    );
    return formats[0] && formats[1] && formats[0] !== formats[1] ? APART : ALIKE;
  }
  const toWire = (value: unknown) => {
    if (medium === "json" && typeof value === "bigint" && isInt64(b.def)) return Number(value);
    if (value instanceof Date) return value.toISOString();
    return typeof value === "bigint" || medium !== "json" ? String(value) : value;
  };
  const read = ({ schema, def }: Variant, wire: unknown) => {
    const result = decoding(
      medium,
      false,
    )(schema)._zod.run({ value: wire, issues: [] }, { skipChecks: callsUser(def) });
    return result instanceof Promise || result.issues.length > 0 ? [] : [result.value];
  };
  // What the later option sends: its own kind of scalar, or else whatever it takes of the likely ones.
  const own = b.schema._zod.values ?? (b.def.type in SAMPLES ? [SAMPLES[b.def.type]] : []);
  const taken = [...(listed ?? [...Object.values(SAMPLES), ...probes])].flatMap((value) =>
    read(b, toWire(value)),
  );
  const sent = [...own, ...taken].filter(
    (value) => medium === "json" || (value !== null && value !== undefined),
  );
  const found = sent.flatMap((value) =>
    read(a, toWire(value)).map((back) => (typeof back === typeof value ? ALIKE : CLASH)),
  );
  return Math.max(APART, ...found);
}
