import type { Random, Stream, Value } from "fast-check";
import { fc, type Values } from "./fast-check.js";

/** How many values of each source are tried at start-up, in rounds. A later round is for when none has passed. */
const ROUNDS = [30, 1000];
const TRIES_PER_VALUE = 30;

type Test = (value: unknown) => boolean;

/** A source, with a value of it that is known to pass. */
interface Proven {
  readonly source: Values;
  readonly witness: unknown;
}

/**
 * The values of the sources that pass a test, or undefined if none is found. Sources come the most plausible
 * first, and `plausible` keeps to the first that has any. Unlike fast-check's filter, it can't loop for ever.
 */
export function sift(sources: readonly Values[], test: Test, plausible: boolean): Values | undefined {
  for (const tries of ROUNDS) {
    const proven: Proven[] = [];
    for (const source of sources) {
      proven.push(...prove(source, test, tries));
      if (plausible && proven.length > 0) break;
    }
    if (proven.length > 0) return sifted(proven, test);
  }
  return undefined;
}

function prove(source: Values, test: Test, tries: number): Proven[] {
  // Most sources pass at once, and a sample is made whole.
  for (const numRuns of [1, tries]) {
    const values = fc.sample(source, { seed: numRuns, numRuns, examples: [] });
    const index = values.findIndex((value) => test(value));
    if (index >= 0) return [{ source, witness: values[index] }];
  }
  return [];
}

/** Which source made a value, and what that source needs to shrink it. */
type Origin = readonly [source: Values, context: unknown];

type SiftedClass = new (proven: readonly Proven[], test: Test) => Values;

const sifted = (proven: readonly Proven[], test: Test): Values =>
  new (Sifted ??= defineSifted())(proven, test);

/** It extends a class of fast-check's, which is loaded at its first use. */
let Sifted: SiftedClass | undefined;

function defineSifted(): SiftedClass {
  const { Arbitrary, Stream, Value } = fc;
  const from = (source: Values, { value_, context }: Value<unknown>) => new Value(value_, [source, context]);

  return class extends Arbitrary<unknown> {
    readonly #proven: readonly Proven[];
    readonly #test: Test;

    constructor(proven: readonly Proven[], test: Test) {
      super();
      this.#proven = proven;
      this.#test = test;
    }

    generate(random: Random, bias: number | undefined): Value<unknown> {
      const { source, witness } = this.#proven[random.nextInt(0, this.#proven.length - 1)] as Proven;
      for (let tries = 0; tries < TRIES_PER_VALUE; tries++) {
        const made = source.generate(random, bias);
        if (this.#test(made.value_)) return from(source, made);
      }
      return new Value(witness, undefined);
    }

    canShrinkWithoutContext(_value: unknown): _value is unknown {
      return false;
    }

    /** The widest source that could have made a value can also take it the furthest. */
    shrink(value: unknown, origin: Origin | undefined): Stream<Value<unknown>> {
      const widest = this.#proven.findLast(({ source }) => source.canShrinkWithoutContext(value))?.source;
      const source = widest ?? origin?.[0];
      if (!source) return Stream.nil();
      return source
        .shrink(value, source === origin?.[0] ? origin[1] : undefined)
        .filter(({ value_ }) => this.#test(value_))
        .map((smaller) => from(source, smaller));
    }
  };
}
