import type { OpenAPIObject } from "openapi3-ts/oas31";
import { openDocument } from "../openapi/diff/document.js";

/** Reads an OpenAPI 3 document from a JSON or YAML file. Whatever is wrong is told in one line. */
export async function readDocument(path: string): Promise<OpenAPIObject> {
  const { readData } = await import("../openapi/read-data.js");
  const value = readData(path);
  openDocument(value, path);
  // Its version and references have been checked. The rest is checked by whatever reads it.
  return value as OpenAPIObject;
}
