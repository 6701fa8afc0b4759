import { type Code, type Program, refuseUnless } from "./program.js";

/** One of some texts known in advance: the first whose condition holds. */
interface Choice {
  readonly cases: readonly (readonly [condition: Code, text: string])[];
  readonly otherwise: string;
}

/** A stretch of JSON: text known in advance, a choice of such, or an expression that gives it. */
export type Piece = string | Choice | { readonly code: Code };

/** How to write the value in a variable. */
export interface Written {
  /** Statements that refuse the value or get it ready. They go first. */
  readonly checks: Code;
  readonly pieces: readonly Piece[];
  /** The condition under which there is nothing to write, if there is one. */
  readonly absent?: Code | undefined;
}

/** Refuses a value that leaves nothing to write. */
export const required = ({ checks, pieces, absent }: Written): Written => ({
  checks: absent ? checks + refuseUnless(`!(${absent})`) : checks,
  pieces,
});

export const either = (condition: Code, then: string, otherwise: string): Choice => ({
  cases: [[condition, then]],
  otherwise,
});

/**
 * One expression for the pieces. Each `+` makes a node that writing to a socket has to flatten, which
 * costs more than the `+` did, so known text is joined to its neighbour wherever it can be.
 */
export function concatenate(program: Program, pieces: readonly Piece[]): Code {
  const joined: Exclude<Piece, string>[] = [];
  for (const given of pieces) {
    const piece = typeof given === "string" ? { cases: [], otherwise: given } : given;
    const last = joined.at(-1);
    const both = last && "cases" in last && "cases" in piece ? join(last, piece) : undefined;
    if (both) joined.pop();
    joined.push(both ?? piece);
  }
  const terms = joined.map((piece) => `(${"code" in piece ? piece.code : choose(program, piece)})`);
  // Starting from a string keeps `+` from adding numbers.
  return (joined[0] && "cases" in joined[0] ? terms : ['""', ...terms]).join(" + ");
}

const LONG = 32_768;

/**
 * Statements that add a collection's member to `text`, and move `text` on to `earlier` once it is long.
 * Otherwise millions of nodes would outlive the young generation, at several times the cost of each.
 */
export function append(program: Program, pieces: readonly Piece[]): Code {
  return `text += ${concatenate(program, pieces)};
    if (text.length > ${LONG}) {earlier += ${program.value(flattened)}(text); text = "";}`;
}

/** A statement for the end of a list. Many lists that each stay under `LONG` would add up to as many nodes. */
export const closeList = (program: Program): Code =>
  `if (value.length > 500) ${program.value(flattened)}(text);`;

/** A pattern needs its text in one piece, so V8 joins the nodes and lets go of them. */
function flattened(text: string): string {
  /^./.test(text);
  return text;
}

function join(left: Choice, right: Choice): Choice | undefined {
  if (left.cases.length > 0 && right.cases.length > 0) return undefined;
  return {
    cases: [
      ...left.cases.map(([condition, text]) => [condition, text + right.otherwise] as const),
      ...right.cases.map(([condition, text]) => [condition, left.otherwise + text] as const),
    ],
    otherwise: left.otherwise + right.otherwise,
  };
}

function choose(program: Program, { cases, otherwise }: Choice): Code {
  return (
    cases.map(([condition, text]) => `${condition} ? ${program.value(text)} : `).join("") +
    program.value(otherwise)
  );
}
