import { Mismatch } from "./mismatch.js";
import { exactJsonOf, findIn, type Schema } from "./schema.js";

/**
 * Parses JSON from outside. A `__proto__` key is dropped, as zod drops it. Where `schema` has an `int64()`,
 * an integer past 2^53 comes as a bigint.
 */
export function parseJson(text: string, maxDepth: number, schema?: Schema): unknown {
  const parsed = parseRounding(text, maxDepth);
  const exact = schema && findIn(schema, exactJsonOf);
  return exact ? exact.restore(parsed, text, schema) : parsed;
}

function parseRounding(text: string, maxDepth: number): unknown {
  if (opensMoreThan(text, maxDepth) && nestsDeeperThan(text, maxDepth)) {
    throw new Mismatch(`Nested more than ${maxDepth} levels deep`);
  }
  try {
    return JSON.parse(text, maySpellProto(text) ? withoutProto : undefined);
  } catch (error) {
    // The parser's own message quotes the text.
    const position = /(at position \d+)( \(line \d+ column \d+\))?$/.exec(String(error))?.[1];
    throw new Mismatch(position ? `Not valid JSON ${position}` : "Not valid JSON");
  }
}

const withoutProto = (key: string, value: unknown) => (key === "__proto__" ? undefined : value);

/** A reviver is slow, so it is kept for a text that has the name, or an escape for one of its letters. */
const maySpellProto = (text: string) =>
  text.includes("__proto__") || (text.includes("\\u00") && /\\u00(5f|6f|7[024])/i.test(text));

/** Gives undefined if there is nothing to send. What `z.unknown()` lets through may have no JSON form. */
export function writeJson(wire: unknown, schema?: Schema): string | undefined {
  const printer = (schema && findIn(schema, exactJsonOf)) ?? JSON;
  try {
    return printer.stringify(wire);
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
    throw new Mismatch("Has no JSON form: it holds an undeclared bigint, contains itself or is too deep");
  }
}

/** Most texts have too few brackets to be too deep, and `indexOf` finds that out fastest. */
function opensMoreThan(text: string, limit: number): boolean {
  let count = 0;
  for (const bracket of limit * 2 < text.length ? "[{" : "") {
    for (let at = text.indexOf(bracket); at >= 0; at = text.indexOf(bracket, at + 1)) {
      if (++count > limit) return true;
    }
  }
  return false;
}

function nestsDeeperThan(text: string, limit: number): boolean {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < text.length && depth <= limit; at++) {
    const char = text[at];
    if (char === '"') inString = !inString;
    else if (inString) at += char === "\\" ? 1 : 0;
    else if (char === "[" || char === "{") depth++;
    else if (char === "]" || char === "}") depth--;
  }
  return depth > limit;
}
