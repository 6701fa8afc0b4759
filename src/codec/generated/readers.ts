import type { Side } from "../codecs.js";
import { fieldTidier } from "../field-decoder.js";
import { arityOf, type Medium, type Schema } from "../schema.js";
import { Reader } from "./decoder.js";
import { type Code, type Compiled, Job, type Program } from "./program.js";

/** A parameter: first what a repeated, blank or missing one stands for, and then its text. */
class ParameterReader extends Job {
  readonly #text: Reader;

  constructor(tolerant: boolean) {
    super();
    this.#text = new Reader("text", tolerant);
  }

  byZod(schema: Schema): Compiled {
    return this.#text.byZod(schema);
  }

  body(program: Program, schema: Schema): Code | undefined {
    const arity = arityOf(schema);
    if (arity === "object") return undefined;
    // Text that isn't blank is already tidy, unless it is the one item of a list.
    const untidy = arity === "list" ? "true" : 'typeof value !== "string" || value === ""';
    return `if (${untidy}) value = ${program.value(fieldTidier(schema, false))}(value);
      ${this.#text.read(program, schema, "value")} return value;`;
  }
}

const readers: Record<string, Job> = {};

/** A form has no generated code. */
export function readerOf(medium: Medium, side: Side): Job | undefined {
  if (medium === "form") return undefined;
  const tolerant = side === "client";
  return (readers[medium + side] ??=
    medium === "json" ? new Reader(medium, tolerant) : new ParameterReader(tolerant));
}
