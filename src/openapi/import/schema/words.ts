import { type Code, data, method, noted, options } from "../code/code.js";
import { decoded } from "../code/trials.js";
import { tally } from "../note.js";
import type { Node } from "../source/node.js";

/** What a document says about a value, for its readers. */
export interface Words {
  readonly id?: string | undefined;
  readonly description?: string | undefined;
  readonly deprecated?: boolean;
  readonly readOnly?: boolean;
  readonly writeOnly?: boolean;
  readonly examples: readonly Node[];
}

/** Adds the words to a schema, so that `toOpenApi` can say them again. An example must fit `judge`. */
export function withWords(code: Code, words: Words, judge = code): Code {
  const { id, deprecated, readOnly, writeOnly } = words;
  const description = words.description?.trim() || undefined;
  const plain = description ? method(code, "describe", description) : code;
  if (id === undefined && !deprecated && !readOnly && !writeOnly && words.examples.length === 0) return plain;
  const fitting = words.examples.filter((example) => decoded(judge, example));
  const misfits = words.examples.filter((example) => !fitting.includes(example));
  const others = {
    deprecated: deprecated || undefined,
    readOnly: readOnly || undefined,
    writeOnly: writeOnly || undefined,
    examples: fitting.length > 0 ? data(fitting.map(({ value }) => value)) : undefined,
  };
  const meta = (id !== undefined || options(others)) && options({ id, description, ...others });
  return noted(
    meta ? method(code, "meta", meta) : plain,
    ...misfits.map((example) => tally("example", example)),
  );
}
