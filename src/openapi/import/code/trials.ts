import { type Context, createContext, Script } from "node:vm";
import { config } from "zod/v4/core";
import { plainCodecs } from "../../../codec/codecs.js";
import { Mismatch } from "../../../codec/mismatch.js";
import type { Schema } from "../../../codec/schema.js";
import type { AnyEndpoint } from "../../../endpoint/endpoint.js";
import { TapirError } from "../../../endpoint/error.js";
import { verify } from "../../../endpoint/verify/verify.js";
import type { Node } from "../source/node.js";
import { type Code, type Entry, forEachChild, imported, method, record } from "./code.js";
import { evaluate } from "./evaluate.js";

// The library's own rules decide what a module may hold, so they are written nowhere else.

/** A schema is tried only a few times, which doesn't repay the code that zod would generate for it. */
export function withoutJit<T>(task: () => T): T {
  const { jitless = false } = config();
  config({ jitless: true });
  try {
    return task();
  } finally {
    config({ jitless });
  }
}

const TRIAL = method(imported("endpoint"), "post", "/");

export const isSound = (endpoint: Code): boolean => {
  try {
    return verify(evaluate<AnyEndpoint>(endpoint)).length === 0;
  } catch (error) {
    if (error instanceof TapirError) return false;
    throw error;
  }
};

export const areSoundInputs = (entries: readonly Entry[]): boolean =>
  isSound(method(TRIAL, "in", record(entries)));

export const isSoundInput = (code: Code): boolean => areSoundInputs([{ key: "input", code }]);

export const isSoundCapture = (code: Code): boolean =>
  isSound(method(imported("endpoint"), "get", "/{input}", record([{ key: "input", code }])));

export const isSoundOutput = (code: Code, notes?: Code): boolean =>
  isSound(method(TRIAL, "out", 200, code, notes));

const codecs = plainCodecs("server");

/** What a schema makes of an example or a default, if that fits. */
export function decoded(schema: Code, node: Node): { value: unknown } | undefined {
  const decode = codecs.decoder(evaluate<Schema>(schema), "json");
  const { value } = node;
  try {
    const mayHaveText = typeof value === "string" || typeof value === "object";
    return { value: mayHaveText && !isQuick(schema) ? withinTime(() => decode(value)) : decode(value) };
  } catch (error) {
    if (error instanceof Mismatch) return undefined;
    if (Object(error).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw node.broken(
      "takes too long to check against its schema. Mend the schema's pattern, or remove the value",
    );
  }
}

/** A schema of more pieces than this, counting each use of a shared one, may have too many ways to try. */
const QUICK_PIECES = 2000;

/** Whether a schema is small and has no pattern. The timeout that the others need starts a thread each time. */
function isQuick(schema: Code): boolean {
  const pieces = [schema];
  for (const piece of pieces) {
    if (pieces.length > QUICK_PIECES || (piece.kind === "value" && piece.value instanceof RegExp))
      return false;
    if (piece.kind === "reference") pieces.push(piece.binding.core ?? piece.binding.code);
    else forEachChild(piece, (child) => void pieces.push(child));
  }
  return true;
}

let context: Context | undefined;
const script = new Script("task()");

/** A document's pattern can take years over a document's example. Only a script's timeout can stop it. */
function withinTime(task: () => unknown): unknown {
  context ??= createContext();
  context.task = task;
  return script.runInContext(context, { timeout: 3000 });
}
