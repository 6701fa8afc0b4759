import { endpoint } from "../../../endpoint/builder.js";
import type { Objective } from "../../../endpoint/objective.js";
import { type Code, data, method, noted } from "../code/code.js";
import { leftOut } from "../note.js";
import type { Node } from "../source/node.js";

/** Adds the operation's `x-objective`, if the builder takes it. */
export function withObjective(code: Code, operation: Node): Code {
  const node = operation.get("x-objective");
  if (!node) return code;
  try {
    return method(code, "objective", data(endpoint.objective(node.value as Objective).definition.objective));
  } catch {
    return noted(code, leftOut(node, "an x-objective that .objective() doesn't take"));
  }
}
