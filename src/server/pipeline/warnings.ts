import { schemaWarningOf } from "../../codec/lookalikes.js";
import type { Medium, Schema } from "../../codec/schema.js";
import type { InputPart, OutputPart } from "../../endpoint/definition.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";

/** What a server logs at start-up: things that work for most values, and so are no reason to refuse an API. */
export function warningsOf(endpoint: AnyEndpoint): string[] {
  const { inputs, successes, errors } = endpoint.definition;
  const slots = [...inputs, ...[...successes, ...errors].flatMap((output) => output.slots)];
  return slots.flatMap(({ key, part }) => {
    const warning = schemasOf(part)
      .map(([schema, medium]) => schemaWarningOf(schema, medium))
      .find(Boolean);
    return warning ? `${endpoint.show()} "${key}" ${warning}` : [];
  });
}

function schemasOf(part: InputPart | OutputPart): [Schema, Medium][] {
  if (part.in === "socket") return [part.client, part.server].map((schema) => [schema, "json"]);
  if (part.in !== "body") return [[part.schema, "text"]];
  return part.formats.flatMap(({ schema, medium = "json" }) => (schema ? [[schema, medium]] : []));
}
