import type { Output, OutputPart, Slot } from "../definition.js";
import { header } from "../parts/header.js";
import { eitherBody, eitherSchema } from "./either-body.js";

// Errors that share a status become one output, so no interpreter has to know of them.

/** The errors with one more. One that can't join its status stands beside it, and `verify` says why. */
export function withError(errors: readonly Output[], added: Output): Output[] {
  const index = errors.findIndex(({ status }) => status === added.status);
  const earlier = errors[index];
  const merged = earlier && mergeErrors([earlier, added]);
  return typeof merged === "object" ? errors.with(index, merged) : [...errors, added];
}

/** One output for errors of one status, or the reason why there can be none. */
export function mergeErrors(errors: readonly Output[]): Output | string {
  const alternatives = [...new Set(errors.flatMap((error) => error.alternatives ?? error))];
  const [{ status, record }] = alternatives as [Output];
  if (alternatives.some((error) => error.record !== record))
    return "of which only one is a record of parts. Make both records, such as { body: json(…) }";
  const slots: Slot<OutputPart>[] = [];
  for (const key of new Set(alternatives.flatMap((error) => error.slots.map((slot) => slot.key)))) {
    const rivals = alternatives.flatMap((error) => error.slots.filter((slot) => slot.key === key));
    const [{ name }] = rivals as [Slot];
    const part = eitherPart(rivals, rivals.length < alternatives.length);
    if (typeof part === "string") return part;
    slots.push({ key, name, part });
  }
  if (slots.filter(({ part }) => part.in === "body").length > 1)
    return "whose bodies have different keys. Give them the same key";
  return { status, slots, record, ...notesOf(alternatives), alternatives: Object.freeze(alternatives) };
}

function eitherPart(rivals: readonly Slot<OutputPart>[], omissible: boolean): OutputPart | string {
  const [first] = rivals as [Slot<OutputPart>];
  const parts = [...new Set(rivals.map(({ part }) => part))];
  if (parts.length === 1 && !omissible) return first.part;
  if (parts.every((part) => part.in === "body")) return eitherBody(parts, omissible);
  const oneName = rivals.every(({ name }) => name.toLowerCase() === first.name.toLowerCase());
  if (!oneName || !parts.every((part) => part.in === "header"))
    return `that differ in ${first.key ? `the part "${first.key}"` : "their kind of part"}. Use the same part in both`;
  const schemas = parts.map(({ schema }) => schema);
  return header(first.name, eitherSchema(schemas, omissible), {
    explode: parts.some(({ explode }) => explode),
  });
}

function notesOf(alternatives: readonly Output[]): Pick<Output, "description" | "examples"> {
  const descriptions = new Set(alternatives.flatMap(({ description }) => description ?? []));
  const examples = new Map<string, unknown>();
  for (const [name, value] of alternatives.flatMap((error) => Object.entries(error.examples ?? {}))) {
    let free = name;
    for (let count = 2; examples.has(free); count++) free = `${name}${count}`;
    examples.set(free, value);
  }
  return {
    ...(descriptions.size > 0 && { description: [...descriptions].join("\n\n") }),
    ...(examples.size > 0 && { examples: Object.freeze(Object.fromEntries(examples)) }),
  };
}
