import { parse } from "secure-json-parse";
import { Mismatch } from "./mismatch.js";

/** Parses JSON from outside. A `__proto__` key is dropped, as zod drops it. */
export function parseJson(text: string, maxDepth: number): unknown {
  if (opensMoreThan(text, maxDepth) && nestsDeeperThan(text, maxDepth)) {
    throw new Mismatch(`Nested more than ${maxDepth} levels deep`);
  }
  try {
    return text.includes("__proto__") || text.includes("\\u00")
      ? parse(text, { protoAction: "remove", constructorAction: "ignore" })
      : JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the text.
    const position = /at position \d+/.exec(String(error))?.[0];
    throw new Mismatch(position ? `Not valid JSON ${position}` : "Not valid JSON");
  }
}

/** Gives undefined if there is nothing to send. What `z.unknown()` lets through may have no JSON form. */
export function writeJson(wire: unknown): string | undefined {
  try {
    return JSON.stringify(wire);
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
