import type { Schema } from "../../codec/schema.js";
import type { Definition } from "../definition.js";
import { TapirError } from "../error.js";
import type { Objective } from "../objective.js";
import { checkOptionNames } from "../option-names.js";
import type { OutputNotes } from "../outputs/notes.js";
import { checkSchema, isPart } from "../parts/part.js";
import { joinPaths, parsePath } from "../path.js";

// What `#misuse` means on a server, and in a browser during development. Each function throws a
// `TapirError` for a wrong argument to one of the builder's methods, and changes nothing.

export { checkLimits } from "../limits.js";

/** The endpoint whose method is called. */
interface Built {
  readonly definition: Definition;
  show(): string;
}

const callerOf = (built: Built, method: string) => `${built.show()}: .${method}()`;

export function checkRoute(built: Built, path: string, schemas: Readonly<Record<string, Schema>>): void {
  const { method, pathTemplate } = built.definition;
  if (method) throw new TapirError("INVALID_PATH", `${built.show()} already has a method and a path.`);
  const own = parsePath(path).filter((segment) => segment.kind !== "literal");
  for (const [name, schema] of Object.entries(schemas)) {
    if (!own.some((segment) => segment.name === name))
      throw new TapirError("INVALID_PATH", `The path "${path}" has no parameter {${name}}.`);
    checkSchema(schema, `The path parameter {${name}}`);
  }
  parsePath(joinPaths(pathTemplate, path));
}

export function checkInputs(built: Built, method: "in" | "securityIn", parts: object): void {
  const places = method === "in" ? ["query", "header", "cookie", "body"] : ["security"];
  checkPlaces(parts, places, `${callerOf(built, method)} takes a record of parts`);
}

export function checkOutput(
  built: Built,
  method: "out" | "errorOut",
  status: unknown,
  parts: object | undefined,
  notes: OutputNotes,
): void {
  const caller = callerOf(built, method);
  if (method === "out" && typeof status === "string") {
    throw new TapirError(
      "INVALID_STATUS",
      `${caller} takes a number for a status, and got "${status}". Declare each success by itself, as in .out(200, …).out(201, …). Only .errorOut() takes a range.`,
    );
  }
  if (typeof status === "object") throw new TapirError("INVALID_STATUS", `${caller} takes a status first.`);
  if (parts) {
    checkPlaces(
      isPart(parts) ? { "": parts } : parts,
      ["header", "set-cookie", "body", "socket"],
      `${caller} takes a part such as json(schema), or a record of them`,
    );
  }
  checkNotes(notes, caller);
}

export function checkObjective(built: Built, objective: Objective): void {
  const caller = callerOf(built, "objective");
  const invalid = (message: string) => new TapirError("INVALID_OPTION", `${caller} needs ${message}.`);
  // A share of 1 allows no error at all, so no alert could tell how fast the allowance is spent.
  const checkShare = (name: string, share: unknown) => {
    if (!(typeof share === "number" && share > 0 && share < 1))
      throw invalid(`${name} to be above 0 and below 1, such as 0.999 for 99.9%`);
  };
  checkOptionNames(caller, objective, { availability: true, latency: true });
  const { availability, latency } = objective;
  if (availability === undefined && latency === undefined) throw invalid("availability, latency or both");
  if (availability !== undefined) checkShare("availability", availability);
  if (latency === undefined) return;
  checkOptionNames(`${caller}'s latency`, latency, { ms: true, share: true });
  if (!Number.isFinite(latency.ms) || latency.ms <= 0) throw invalid("latency.ms to be a number above 0");
  checkShare("latency.share", latency.share);
}

function checkPlaces(parts: object, places: string[], rule: string): void {
  const given =
    parts && !isPart(parts) && !("_zod" in parts) ? Object.entries(parts) : [["", undefined] as const];
  for (const [key, part] of given) {
    if (places.includes(part?.in) && isPart(part)) continue;
    throw new TapirError(
      "INVALID_PART",
      `${rule}, of the kinds ${places.join(", ")}${key && `. "${key}" is not one`}.`,
    );
  }
}

function checkNotes(notes: OutputNotes, caller: string): void {
  checkOptionNames(caller, notes, { description: true, examples: true });
  const { description, examples } = notes;
  if (description !== undefined && typeof description !== "string")
    throw new TapirError("INVALID_OPTION", `${caller} needs its description to be a string.`);
  if (examples !== undefined && (typeof examples !== "object" || !examples || Array.isArray(examples)))
    throw new TapirError("INVALID_OPTION", `${caller} takes its examples by name, as in { usual: … }.`);
}
