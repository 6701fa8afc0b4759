import { arityOf, fieldsOf } from "../../codec/schema.js";
import type { Definition, Output, Slot } from "../definition.js";
import type { ErrorCode } from "../error.js";
import { mergeErrors } from "../outputs/merge.js";
import { exampleFaults } from "../outputs/notes.js";
import { schemesOf } from "../parts/auth.js";
import { partFaultOf } from "./part-faults.js";

// What can be wrong with one endpoint. Each message goes on from the endpoint's name.

type Faults = Generator<[ErrorCode, string]>;

export function* faultsOf(definition: Definition): Faults {
  const { method, inputs, security, successes, errors } = definition;
  if (!method)
    yield ["NO_METHOD", "has no method. Call .get(path) or another, or keep a base out of the API record."];
  const captures = inputs.filter(({ part }) => part.in === "path");
  for (const slots of [inputs, [...security, ...captures]]) {
    for (const key of repeated(slots.map((slot) => slot.key)))
      yield ["DUPLICATE_KEY", `uses the key "${key}" twice. Rename one.`];
  }
  yield* messageFaults(
    definition,
    [...security, ...inputs],
    "",
    method === "GET" || method === "HEAD" ? `a ${method} request` : undefined,
  );
  for (const output of [...successes, ...errors]) {
    const { status, slots } = output;
    yield* statusFaults(output, successes.includes(output), definition);
    const bodiless = [204, 205, 304].includes(+status) ? `a ${status} response` : undefined;
    const faults = [...messageFaults(definition, slots, ` of its ${status} response`, bodiless)];
    yield* faults;
    // Only a sound schema can check an example.
    for (const declared of faults.length > 0 ? [] : (output.alternatives ?? [output])) {
      for (const message of exampleFaults(declared)) yield ["INVALID_OPTION", message];
    }
  }
  for (const status of repeated([...successes, ...errors].map((output) => output.status))) {
    const rivals = errors.filter((error) => error.status === status);
    const merged = rivals.length > 1 ? mergeErrors(rivals) : undefined;
    yield [
      "DUPLICATE_STATUS",
      typeof merged === "string"
        ? `declares ${status} twice, with errors ${merged}.`
        : `declares ${status} twice. Declare it once, with z.union() or oneOfBody().`,
    ];
  }
}

function* statusFaults(
  { status, slots }: Output,
  success: boolean,
  { method, successes }: Definition,
): Faults {
  if (slots.some(({ part }) => part.in === "socket")) {
    if (success && status === 101 && method === "GET" && successes.length === 1 && slots.length === 1) return;
    yield ["INVALID_PART", "may have a webSocket() only as the one success of a GET: .out(webSocket(…))."];
    return;
  }
  const pattern = success ? /^[23]\d\d$/ : /^([345]\d\d|[45]XX|default)$/;
  if (!pattern.test(String(status)) || (typeof status !== "number" && +status)) {
    yield [
      "INVALID_STATUS",
      `has ${success ? "a success" : "an error"} of ${status}. Use .out() for 200 to 399, and .errorOut() for 300 to 599.`,
    ];
  }
}

function* messageFaults(
  definition: Definition,
  slots: readonly Slot[],
  where: string,
  bodiless: string | undefined,
): Faults {
  const bodies = slots.filter(({ part }) => part.in === "body").length;
  if (bodies > 1) yield ["TWO_BODIES", `has two bodies${where}. Merge them, or use oneOfBody().`];
  if (bodies > 0 && bodiless) yield ["BODY_NOT_ALLOWED", `has a body in ${bodiless}, which can't carry one.`];
  const faulty = slots.flatMap((slot) => {
    const { name, part } = slot;
    const fault = partFaultOf(slot, where !== "", definition);
    const what = part.in === "body" || part.in === "socket" ? part.in : `${part.in} "${name}"`;
    return fault ? { ...fault, what } : [];
  });
  for (const { code, what, message } of faulty) yield [code, `has a fault: the ${what}${where} ${message}`];
  for (const place of faulty.length > 0 ? [] : repeated(slots.flatMap(placesOf))) {
    yield ["DUPLICATE_PARAMETER", `has the ${place} twice${where}. Keep one.`];
  }
}

/** The places in a message that a part takes up. */
function placesOf({ key, name, part }: Slot): string[] {
  if (part.in === "body" || part.in === "socket" || part.in === "path") return [];
  if (part.in === "security") {
    const places = schemesOf(key, part).flatMap(([key, { scheme }]) =>
      scheme.type === "apiKey"
        ? placesOf({ key, name: scheme.parameter.name ?? key, part: scheme.parameter })
        : 'header "authorization"',
    );
    return [...new Set(places)];
  }
  const spread =
    part.in === "query" && part.style === "form" && part.explode && arityOf(part.schema) === "object";
  const names = spread ? new Set(fieldsOf(part.schema).map(([field]) => field)) : [name];
  return [...names].map((each) => `${part.in} "${part.in === "header" ? each.toLowerCase() : each}"`);
}

const repeated = <T>(items: T[]): Set<T> =>
  new Set(items.filter((item, index) => items.indexOf(item) < index));
