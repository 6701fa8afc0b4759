import type { Schema } from "../schema.js";
import { REFUSED, type Run } from "./run.js";

/** One schema's function. It gives its job's result for the value, or `REFUSED`. */
export type Compiled = (value: unknown, depth: number, run: Run) => unknown;

/** JavaScript source. Users' text enters it only through `Program.value`. */
export type Code = string;

/** One thing to do with values, such as reading them from JSON. Each schema has one function for each job. */
export abstract class Job {
  /** The functions made so far, which all later programs share. */
  readonly compiled = new WeakMap<Schema, Compiled>();

  /** The statements of the schema's function, or undefined to have zod do this one schema. */
  abstract body(program: Program, schema: Schema): Code | undefined;

  /** The function for a schema that has no `body`. */
  abstract byZod(schema: Schema): Compiled;
}

/** Calls, not levels of JSON. Deep enough for any input, and it stops a value that contains itself. */
const MAX_DEPTH = 500;

export const refuseUnless = (condition: Code): Code => `if (!(${condition})) return REFUSED;`;

/** Leaves the whole value to the plain codec, in a case too rare to deserve code of its own. */
export const giveUpIf = (condition: Code): Code => `if (${condition}) throw REFUSED;`;

/** The source of the functions that a schema needs and no earlier schema did, and the values they refer to. */
export class Program {
  readonly #constants = new Map<unknown, Code>();
  readonly #names = new Map<Job, Map<Schema, Code>>();
  /** Grows while it is worked through, so that a long chain of schemas takes no recursion. */
  readonly #wanted: (readonly [Job, Schema, name: Code])[] = [];
  #variables = 0;

  /** Undefined if zod would do all the work anyway. */
  static generate(job: Job, root: Schema): Compiled | undefined {
    if (!job.compiled.has(root)) {
      const program = new Program();
      program.call(job, root, "value");
      program.#link();
    }
    const compiled = job.compiled.get(root);
    return compiled && !Program.#byZod.has(compiled) ? compiled : undefined;
  }

  static readonly #byZod = new WeakSet<Compiled>();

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

  /** An expression that gives the job's result for the argument, or `REFUSED`. */
  call(job: Job, schema: Schema, argument: Code): Code {
    const compiled = job.compiled.get(schema);
    return `${compiled ? this.value(compiled) : this.#nameOf(job, schema)}(${argument}, depth + 1, run)`;
  }

  #nameOf(job: Job, schema: Schema): Code {
    const names = this.#names.get(job) ?? new Map<Schema, Code>();
    const name = names.get(schema) ?? `f${this.#wanted.length}`;
    if (!names.has(schema)) this.#wanted.push([job, schema, name]);
    this.#names.set(job, names.set(schema, name));
    return name;
  }

  #define(job: Job, schema: Schema): Code {
    const body = job.body(this, schema);
    if (body !== undefined) return `(value, depth, run) => {${giveUpIf(`depth > ${MAX_DEPTH}`)}${body}}`;
    const compiled = job.byZod(schema);
    Program.#byZod.add(compiled);
    return this.value(compiled);
  }

  #link(): void {
    let functions = "";
    for (const [job, schema, name] of this.#wanted)
      functions += `const ${name} = ${this.#define(job, schema)};\n`;
    const source = `"use strict"; const [REFUSED, ${[...this.#constants.values()].join()}] = constants;
      ${functions} return [${this.#wanted.map(([, , name]) => name).join()}];`;
    const loaded = load(source, [REFUSED, ...this.#constants.keys()]);
    for (const [index, [job, schema]] of this.#wanted.entries()) {
      if (loaded[index]) job.compiled.set(schema, loaded[index]);
    }
  }
}

/** workerd allows code to be made while a module loads and not later, so only trying can tell. */
export function canGenerate(): boolean {
  try {
    load("", []);
    return true;
  } catch {
    return false;
  }
}

function load(source: Code, constants: unknown[]): Compiled[] {
  // oxlint-disable-next-line typescript/no-implied-eval -- the one place where source becomes code
  return new Function("constants", source)(constants);
}
