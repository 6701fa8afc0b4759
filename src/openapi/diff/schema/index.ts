import { type Flow, type LocalChange, senderFirst } from "../change.js";
import { breaking, type Check, passed, shared } from "./check.js";
import type { Comparison, Spelling } from "./comparison.js";
import { compareConstraints } from "./constraints.js";
import { placeOfValue } from "./places.js";
import { Schemas, type Union } from "./schemas.js";
import { type Path, Solver } from "./solver.js";
import { compareUnions } from "./unions.js";
import type { AllOf, ValueSet } from "./value-set.js";

/** Compares the schemas of two documents, and remembers each pair for the next operation that has it. */
export class SchemaDiff {
  readonly #schemas = new Schemas();
  readonly #solver = new Solver();
  readonly #comparisons = new Map<string, Comparison>();

  /** What the sender's version allows beyond the receiver's breaks. The reverse is a change that doesn't. */
  compare(
    subject: string,
    flow: Flow,
    before: AllOf,
    after: AllOf,
    spelling: Spelling = "json",
  ): LocalChange[] {
    const [forward, backward] = senderFirst(
      flow,
      this.#solver.solve(this.#comparison(flow, "before", spelling).fits(before, after)),
      this.#solver.solve(this.#comparison(flow, "after", spelling).fits(after, before)),
    );
    const changes = new Map<string, LocalChange>();
    for (const differences of [forward, backward]) {
      for (const [{ severity, predicate, doubt, place }, path] of differences) {
        const message = `${describePlace(subject, path)} ${predicate}`;
        const cause = `${place ?? placeOfValue(before, after) ?? lastField(path) ?? subject} ${predicate}`;
        if (differences === forward && severity === breaking) {
          const reason = doubt === undefined ? "" : `, which can't be judged: ${doubt}`;
          changes.set(message, { breaking: true, message: message + reason, cause: cause + reason });
        } else if (!changes.has(message)) changes.set(message, { breaking: false, message, cause });
      }
    }
    return [...changes.values()];
  }

  setsOf(schema: AllOf): readonly ValueSet[] {
    return this.#schemas.of(schema);
  }

  #comparison(flow: Flow | undefined, sender: "before" | "after", spelling: Spelling): Comparison {
    const key = `${flow} ${sender} ${spelling}`;
    const known = this.#comparisons.get(key);
    if (known) return known;
    const schemas = this.#schemas;
    const ofFields = () => this.#comparison(flow, sender, FIELD_SPELLINGS[spelling] ?? spelling);
    const exact = () => this.#comparison(undefined, "before", "json");
    const unions = oncePerPair((sent: Union, accepted) => compareUnions(comparison, sent, accepted));
    const comparison: Comparison = {
      schemas,
      flow,
      spelling,
      get ofFields() {
        return ofFields();
      },
      get exact() {
        return exact();
      },
      oldFirst: (sent, accepted) => (sender === "before" ? [sent, accepted] : [accepted, sent]),
      fits: (sent, accepted) => unions(schemas.of(sent), schemas.of(accepted)),
      meets: oncePerPair((sent: ValueSet, accepted) => compareConstraints(comparison, sent, accepted)),
    };
    this.#comparisons.set(key, comparison);
    return comparison;
  }
}

const FIELD_SPELLINGS: Partial<Record<Spelling, Spelling>> = { form: "field", field: "json" };

function oncePerPair<T>(compare: (sent: T, accepted: T) => Check[]): (sent: T, accepted: T) => Check {
  const checks = new Map<T, Map<T, Check>>();
  return (sent, accepted) => {
    if (sent === accepted) return passed;
    const row = checks.get(sent) ?? new Map<T, Check>();
    const check = row.get(accepted) ?? shared(() => compare(sent, accepted));
    checks.set(sent, row.set(accepted, check));
    return check;
  };
}

function describePlace(subject: string, path: Path): string {
  if (path.length === 0) return subject;
  const place = path.join("").replace(/^\./, "");
  return place === "[]" ? `each item of ${subject}` : `${place} in ${subject}`;
}

/** A schema with no name is written out wherever it is used, and there only the field's name stays the same. */
function lastField(path: Path): string | undefined {
  const index = path.findLastIndex((step) => step.startsWith("."));
  return index < 0 ? undefined : path.slice(index).join("").slice(1);
}
