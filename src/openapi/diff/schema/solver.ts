import { breaking, type Check, type Difference, type Severity, same } from "./check.js";

export type Path = readonly string[];

interface State {
  readonly check: Check;
  /** The checks to look at again if this one rises. Absent once its severity is final. */
  parents: State[] | undefined;
  parts: State[];
  untried: Check[] | undefined;
  severity: Severity;
  /** Each difference at or below this check, with a path to it. Absent until it has been asked for. */
  found?: Map<Difference, Path>;
  /** The checks that report what this one finds. */
  listeners?: State[];
}

const longestPath = 12;

/**
 * Answers checks, each once for all the operations that reach it.
 *
 * Every check starts as "the same" and is raised until nothing moves. So a cycle is the same unless something
 * on it differs, and no answer is kept that rests on a guess about an unfinished one. Work goes through
 * queues, since a chain of components can be deeper than the stack.
 */
export class Solver {
  readonly #shared = new Map<Check, State>();
  readonly #pending = new Set<State>();
  readonly #unsettled: State[] = [];

  /** The differences that a check finds. One that many paths lead to is given once. */
  solve(check: Check): ReadonlyMap<Difference, Path> {
    const root = this.#stateOf(check);
    // A set's iterator also visits what is added meanwhile.
    for (const state of this.#pending) {
      this.#pending.delete(state);
      this.#unfold(state);
      const severity = severityOf(state);
      if (severity === state.severity) continue;
      state.severity = severity;
      for (const parent of state.parents ?? []) this.#pending.add(parent);
    }
    this.#unsettled.splice(0).forEach(settle);
    return explain(root);
  }

  /** Of alternatives, the next is looked at only when all before it differ. */
  #unfold(state: State): void {
    state.untried ??= state.check.parts().toReversed();
    while (state.check.needs === "all" || severityOf(state) !== same) {
      const next = state.untried.pop();
      if (!next) return;
      const part = this.#stateOf(next);
      state.parts.push(part);
      part.parents?.push(state);
    }
  }

  #stateOf(check: Check): State {
    const known = check.isShared && this.#shared.get(check);
    if (known) return known;
    const state: State = { check, parents: [], parts: [], untried: undefined, severity: same };
    if (check.isShared) this.#shared.set(check, state);
    this.#unsettled.push(state);
    this.#pending.add(state);
    return state;
  }
}

/** Lets go of all that isn't needed to explain a difference, which in a large document is most. */
function settle(state: State): void {
  state.parents = undefined;
  state.untried = undefined;
  state.parts = state.parts.filter(({ severity }) => severity !== same);
}

function severityOf({ check, parts }: State): Severity {
  if (check.needs === "all") {
    return parts.reduce<Severity>((worst, { severity }) => (severity > worst ? severity : worst), same);
  }
  const own = check.difference?.severity ?? breaking;
  return parts.reduce((best, { severity }) => (severity < best ? severity : best), own);
}

/** Passes each difference up to the checks that report it. */
function explain(root: State): ReadonlyMap<Difference, Path> {
  if (root.severity === same) return new Map();
  const news: [State, Difference, Path][] = [];
  const fresh = root.found ? [] : [root];
  root.found ??= new Map();
  for (const state of fresh) {
    if (state.check.difference) news.push([state, state.check.difference, []]);
    for (const part of culprits(state)) {
      if (!part.found) fresh.push(part);
      part.found ??= new Map();
      (part.listeners ??= []).push(state);
      for (const [difference, path] of part.found) news.push([state, difference, path]);
    }
  }
  for (const [state, reported, below] of news) {
    if (state.found?.has(reported)) continue;
    // Two fields that change alike share a check, and each is a difference of its own.
    const place = reported.place ?? state.check.place?.();
    const isOwn = (state.check.step !== undefined && below.length === 0) || place !== reported.place;
    const difference = isOwn ? { ...reported, place } : reported;
    const path = prefixed(state.check.step, below);
    state.found?.set(difference, path);
    for (const listener of state.listeners ?? []) news.push([listener, difference, path]);
  }
  return root.found;
}

/** The parts that explain a check's severity. Of a union's branches, that is the closest. */
function culprits({ check, parts, severity }: State): State[] {
  if (check.difference) return [];
  if (check.needs === "all") return parts.filter((part) => part.severity !== same);
  const distance = (part: State) => part.parts.reduce((sum, inner) => sum + inner.severity, 0);
  const best = parts.filter((part) => part.severity === severity);
  return best.sort((a, b) => distance(a) - distance(b)).slice(0, 1);
}

function prefixed(step: string | undefined, path: Path): Path {
  if (step === undefined) return path;
  if (path.length < longestPath) return [step, ...path];
  const half = longestPath / 2;
  return [step, ...path.slice(0, half - 2), ".…", ...path.slice(-half)];
}
