import type { oas30, oas31, oas32 } from "openapi3-ts";

/** Each version of OpenAPI that can be written, with what the document's `openapi` field says for it. */
export const VERSIONS = { "3.0": "3.0.3", "3.1": "3.1.0", "3.2": "3.2.0" } as const;

export type Version = keyof typeof VERSIONS;

export const isVersion = (text: unknown): text is Version =>
  typeof text === "string" && Object.hasOwn(VERSIONS, text);

// Interfaces of our own, because a user's declaration file can't name a type of a package that only we depend on.

/** An OpenAPI 3.0 document. */
export interface OpenApi30Document extends oas30.OpenAPIObject {}
/** An OpenAPI 3.1 document. */
export interface OpenApi31Document extends oas31.OpenAPIObject {}
/** An OpenAPI 3.2 document. */
export interface OpenApi32Document extends oas32.OpenAPIObject {}

/** A document in any version of OpenAPI 3. */
export type AnyOpenApiDocument = OpenApi30Document | OpenApi31Document | OpenApi32Document;
