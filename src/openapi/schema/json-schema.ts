import type { Medium } from "../../codec/schema.js";

/** Where a schema is used. One zod schema may need another JSON Schema for each use. */
export interface Use {
  readonly direction: "request" | "response";
  readonly medium: Medium;
  /** Whether this is one side of an intersection, and so must let the other side's fields through. */
  readonly open?: boolean;
}

/** A `$ref`. It turns into text when the document is serialized, since only then are all names known. */
export interface Reference {
  toJSON(): string;
}

/** JSON Schema 2020-12. A keyword that is undefined is left out of the document. */
export interface JsonSchema {
  readonly $ref?: Reference | undefined;
  readonly type?: string | readonly string[] | undefined;
  readonly enum?: readonly unknown[] | undefined;
  readonly properties?: Readonly<Record<string, JsonSchema>> | undefined;
  readonly additionalProperties?: JsonSchema | boolean | undefined;
  readonly items?: JsonSchema | undefined;
  readonly prefixItems?: readonly JsonSchema[] | undefined;
  readonly allOf?: readonly JsonSchema[] | undefined;
  readonly anyOf?: readonly JsonSchema[] | undefined;
  readonly oneOf?: readonly JsonSchema[] | undefined;
  readonly examples?: readonly unknown[] | undefined;
  readonly description?: string | undefined;
  readonly [keyword: string]: unknown;
}

export const NEVER: JsonSchema = { not: {} };

export const BINARY: JsonSchema = { type: "string", format: "binary" };

export function anyOf(options: readonly JsonSchema[]): JsonSchema {
  const possible = options.filter((option) => option !== NEVER);
  return possible.length > 1 ? { anyOf: possible } : (possible[0] ?? NEVER);
}

export function orNull(schema: JsonSchema): JsonSchema {
  const { type, const: only, ...others } = schema;
  if (type === "null" || (Array.isArray(type) && type.includes("null"))) return schema;
  if (typeof type !== "string") return anyOf([schema, { type: "null" }]);
  const values = only === undefined ? schema.enum : [only];
  return { type: [type, "null"], ...others, enum: values && [...values, null] };
}
