import type { Tool as ToolListing } from "@modelcontextprotocol/server";
import * as z from "zod";
import { type Schema, takesUndefined } from "../codec/schema.js";
import { type StandaloneSchema, standaloneSchemaOf } from "../openapi/schema/standalone.js";

/** How a tool's value is sent as structured content, which must be an object. */
export interface Structure {
  readonly schema: NonNullable<ToolListing["outputSchema"]>;
  /** Whether the value goes inside `{ result }`. */
  readonly wraps: boolean;
}

export function structureOf(value: Schema): Structure {
  const mayBeAbsent = value._zod.optout === "optional" || takesUndefined(value);
  const own = standaloneSchemaOf(value, "response");
  const wraps = mayBeAbsent || !isAlwaysObject(own, own.$defs, new Set());
  const result = mayBeAbsent ? z.optional(value) : value;
  const schema = wraps ? standaloneSchemaOf(z.object({ result }), "response") : own;
  return { schema: { ...(withoutDisputed(schema) as StandaloneSchema), type: "object" }, wraps };
}

function isAlwaysObject(schema: StandaloneSchema, definitions: unknown, seen: Set<unknown>): boolean {
  const { type, $ref, anyOf, oneOf, allOf } = schema;
  if (type !== undefined) return type === "object";
  if (seen.has(schema)) return true;
  seen.add(schema);
  const target = typeof $ref === "string" && Object(definitions)[$ref.slice($ref.lastIndexOf("/") + 1)];
  const members = target ? [target] : (anyOf ?? oneOf ?? allOf);
  return Array.isArray(members) && members.every((member) => isAlwaysObject(member, definitions, seen));
}

/**
 * A client checks a result again, and throws it away if it doesn't fit. Its validator may disagree with zod
 * on these keywords, as on a URL with non-Latin text, or on whether 0.07 is a multiple of 0.01.
 */
const DISPUTED = new Set(["format", "pattern", "multipleOf"]);

/** The keywords whose value is data, and those whose value maps names to schemas. */
const DATA = new Set(["const", "enum", "default", "examples"]);
const NAMED = new Set(["properties", "patternProperties", "$defs"]);

function withoutDisputed(schema: unknown): unknown {
  if (Array.isArray(schema)) return schema.map(withoutDisputed);
  if (typeof schema !== "object" || schema === null) return schema;
  const kept = Object.entries(schema).filter(([keyword]) => !DISPUTED.has(keyword));
  return Object.fromEntries(
    kept.map(([keyword, value]) => {
      // Two members of a `oneOf` may now both fit.
      if (keyword === "oneOf") return ["anyOf", withoutDisputed(value)];
      if (!NAMED.has(keyword)) return [keyword, DATA.has(keyword) ? value : withoutDisputed(value)];
      const members = Object.entries(value as object).map(([name, each]) => [name, withoutDisputed(each)]);
      return [keyword, Object.fromEntries(members)];
    }),
  );
}
