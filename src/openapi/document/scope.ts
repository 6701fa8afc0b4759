import type { Medium, Schema } from "../../codec/schema.js";
import type { JsonSchema, Use } from "../schema/json-schema.js";
import type { Version } from "../versions.js";

/** Describes the schemas of one request or one response, in the document's dialect. */
export interface Scope {
  readonly direction: Use["direction"];
  readonly version: Version;
  /** `word` goes into the name of a component that has no id. */
  schemaOf(schema: Schema, medium: Medium, word?: string): JsonSchema;
}

/** Gives the scope of a message. `hint` starts the names of its components that have no id. */
export type Scopes = (direction: Use["direction"], hint: string) => Scope;

/** A list or record, or undefined if it is empty, which leaves it out of the document. */
export const unlessEmpty = <T extends object>(items: T): T | undefined =>
  Object.keys(items).length > 0 ? items : undefined;
