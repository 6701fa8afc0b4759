import type { Side } from "../codecs.js";
import type { Schema } from "../schema.js";

/** What generated code gives for a value that doesn't fit. Where it can't tell, it throws. */
export const REFUSED = Symbol("refused");

/** A user's test that is still to be run, and the value to run it on. */
export type Refinement = readonly [test: (value: unknown) => unknown, value: unknown];

export interface FastPath<T> {
  readonly run: (value: unknown, depth: number, due?: Refinement[]) => T | typeof REFUSED;
  /** Whether `run` needs `due`, and leaves refinements in it. */
  readonly refines: boolean;
}

/** JavaScript source. Users' text enters it only through `Program.value`. */
export type Code = string;

/** Calls, not levels of JSON. Deep enough for any input, and it stops a value that contains itself. */
const MAX_DEPTH = 500;

// Thrown for many schemas at start-up, so it is made once.
const UNSUPPORTED = new Error("The schema has no fast path");

/** Leaves the whole schema to the plain path. */
export function unsupported(): never {
  throw UNSUPPORTED;
}

export const refuseUnless = (condition: Code): Code => `if (!(${condition})) return REFUSED;`;

/** The source of one fast path: a function for each schema that needs one, and the values they refer to. */
export class Program {
  readonly side: Side;
  readonly #constants = new Map<unknown, Code>();
  readonly #functions = new Map<Schema, { name: Code; body?: Code; recursive?: boolean }>();
  readonly #bodyOf: (program: Program, schema: Schema) => Code;
  #variables = 0;
  #refines = false;

  /** `bodyOf` gives the statements of a schema's function, whose argument is `value`. */
  static generate<T>(
    root: Schema,
    bodyOf: (program: Program, schema: Schema) => Code,
    side: Side = "server",
  ): FastPath<T> | undefined {
    const program = new Program(bodyOf, side);
    try {
      return program.#link(program.#define(root));
    } catch (error) {
      if (error === UNSUPPORTED) return undefined;
      throw error;
    }
  }

  private constructor(bodyOf: (program: Program, schema: Schema) => Code, side: Side) {
    this.#bodyOf = bodyOf;
    this.side = side;
  }

  /** An expression for any value: a literal where there is one, else a reference. */
  value(value: unknown): Code {
    if (typeof value === "string" || typeof value === "boolean" || value === null)
      return JSON.stringify(value);
    if (value === undefined) return "undefined";
    if (typeof value === "number" && Number.isFinite(value)) return `(${value})`;
    const name = this.#constants.get(value) ?? `c${this.#constants.size}`;
    this.#constants.set(value, name);
    return name;
  }

  /** A fresh name, to be declared with `var`. */
  variable(): Code {
    return `v${this.#variables++}`;
  }

  /** An expression that gives a schema's result for the argument, or `REFUSED`. */
  call(schema: Schema, argument: Code): Code {
    return `${this.#define(schema)}(${argument}, depth + 1, due)`;
  }

  /** A statement that leaves a refinement to be run once the whole value has been found to fit. */
  defer(test: Refinement[0], argument: Code): Code {
    this.#refines = true;
    return `due.push([${this.value(test)}, ${argument}]);`;
  }

  #define(schema: Schema): Code {
    let defined = this.#functions.get(schema);
    if (!defined) {
      defined = { name: `f${this.#functions.size}` };
      this.#functions.set(schema, defined);
      defined.body = this.#bodyOf(this, schema);
    } else if (defined.body === undefined) {
      defined.recursive = true;
    }
    return defined.name;
  }

  #link<T>(entry: Code): FastPath<T> {
    const functions = [...this.#functions.values()].map(({ name, body, recursive }) => {
      const guard = recursive ? `if (depth > ${MAX_DEPTH}) throw REFUSED;` : "";
      return `const ${name} = (value, depth, due) => {${guard}${body}};`;
    });
    const constants = `const [REFUSED, ${[...this.#constants.values()].join()}] = constants;`;
    // oxlint-disable-next-line typescript/no-implied-eval -- the one place where source becomes code
    const load = new Function(
      "constants",
      `"use strict";${constants}\n${functions.join("\n")}\nreturn ${entry};`,
    );
    return { run: load([REFUSED, ...this.#constants.keys()]), refines: this.#refines };
  }
}
