import type { Tool as ToolListing } from "@modelcontextprotocol/server";
import * as z from "zod";
import { contains, isInt64, type Schema } from "../codec/schema.js";
import { type ApiSource, entriesOf, joinKeys } from "../endpoint/api.js";
import { derivesFrom, isEndpoint } from "../endpoint/builder.js";
import { bodyOf, type Definition, socketOf } from "../endpoint/definition.js";
import type { AnyEndpoint } from "../endpoint/endpoint.js";
import { TapirError } from "../endpoint/error.js";
import { isImplemented } from "../endpoint/shared/implemented.js";
import { standaloneSchemaOf } from "../openapi/schema/standalone.js";
import type { ServedEntry } from "../server/pipeline/setup.js";
import { type Arguments, argumentsOf } from "./arguments.js";
import { formatOf, valueSchemaOf } from "./outputs.js";
import { structureOf } from "./structure.js";

/** An endpoint as a tool. */
export interface Tool extends ServedEntry {
  readonly listing: ToolListing;
  readonly arguments: Arguments;
  /** The Accept of its calls. */
  readonly accept: string;
  /** Whether the structured result is `{ result }`, because the protocol's older revision takes only objects. */
  readonly wraps: boolean;
}

/** The listed endpoints by their names as tools. Throws for one that can't be a tool. */
export function toolsOf(listed: ApiSource, entries: readonly ServedEntry[]): Map<string, Tool> {
  // Throws for whatever in the list is no endpoint.
  entriesOf(listed);
  const tools = new Map<string, Tool>();
  for (const [key, endpoint] of endpointsIn(listed)) {
    const tool = toolOf(entryOf(endpoint, entries), key);
    const { name } = tool.listing;
    const earlier = tools.get(name);
    if (earlier && earlier.served !== tool.served) {
      throw new TapirError(
        "DUPLICATE_NAME",
        `${earlier.endpoint.show()} and ${tool.endpoint.show()} would both be the tool "${name}". Give one of them another with .name().`,
      );
    }
    tools.set(name, tool);
  }
  return tools;
}

function endpointsIn(source: ApiSource, key = ""): [string, AnyEndpoint][] {
  if (isEndpoint(source)) return [[key, source]];
  if (isImplemented(source)) return source["~served"].map(({ endpoint }) => [key, endpoint]);
  return Object.entries<ApiSource>(source as Record<string, ApiSource>).flatMap(([name, child]) =>
    endpointsIn(child, Array.isArray(source) ? key : joinKeys(key, name)),
  );
}

function entryOf(endpoint: AnyEndpoint, entries: readonly ServedEntry[]): ServedEntry {
  const entry =
    entries.find(({ served }) => served.endpoint === endpoint) ??
    // `protect` serves an endpoint that is derived from the one that it was given.
    entries.find(({ served }) => endpoint.definition.method && derivesFrom(served.endpoint, endpoint));
  if (entry) return entry;
  throw new TapirError(
    "MISSING_HANDLER",
    `${endpoint.show()} is among the tools, but has no logic. Add it to the first argument of mcpEndpoint().`,
  );
}

function toolOf({ endpoint, served }: ServedEntry, key: string): Tool {
  const { definition } = endpoint;
  const refuse = (reason: string, cure = "Take it off the list of tools"): never => {
    throw new TapirError("INVALID_API", `${endpoint.show()} can't be a tool, since it ${reason}. ${cure}.`);
  };
  if (socketOf(definition)) refuse("is a WebSocket");
  if (definition.successes.some((output) => bodyOf(output.slots) && !formatOf(output)))
    refuse("is a stream of events, which may never end", "Offer an endpoint that gives a page of them");
  if (served.routeOptions)
    refuse(
      "has options for Fastify, whose hooks a call would pass by",
      "Move them to a guard or a middleware",
    );
  const name = (definition.name ?? key).replace(/[^\w-]/g, "_");
  if (!name || name.length > 64) refuse("has no name of 1 to 64 characters", "Give it one with .name()");

  const args = argumentsOf(definition.inputs, refuse);
  const result = resultSchemaOf(definition);
  const structure = result && structureOf(result);
  const description = [definition.summary, definition.description].filter(Boolean).join("\n\n");
  const listing: ToolListing = {
    name,
    ...(definition.summary && { title: definition.summary }),
    description: description || `${definition.method} ${definition.pathTemplate}`,
    inputSchema: { ...standaloneSchemaOf(args.schema, "request"), type: "object" },
    ...(structure && { outputSchema: structure.schema }),
    annotations: hintsOf(definition),
  };
  const accept = definition.successes.flatMap((output) => formatOf(output)?.mediaType ?? []).join(", ");
  return {
    endpoint,
    served,
    listing,
    arguments: args,
    accept: accept || "*/*",
    wraps: structure?.wraps ?? false,
  };
}

/** A tool with an output schema must always give a value that fits it. */
function resultSchemaOf({ successes, method }: Definition): Schema | undefined {
  const schemas = successes.flatMap((output) => valueSchemaOf(output) ?? []);
  if (schemas.length < successes.length || method === "HEAD") return undefined;
  // Clients read structured content with JSON.parse, which would round it. The text has every digit.
  if (schemas.some((schema) => contains(schema, isInt64))) return undefined;
  return schemas.length > 1 ? z.union(schemas) : schemas[0];
}

/** RFC 9110, section 9.2. A POST may do anything, so a client is left to assume the worst of it. */
function hintsOf({ method }: Definition): NonNullable<ToolListing["annotations"]> {
  if (method === "GET" || method === "HEAD" || method === "OPTIONS")
    return { readOnlyHint: true, idempotentHint: true, destructiveHint: false };
  const idempotentHint = method === "PUT" || method === "DELETE";
  return { readOnlyHint: false, idempotentHint, ...(method !== "POST" && { destructiveHint: true }) };
}
