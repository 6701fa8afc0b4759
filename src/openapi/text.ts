import type { oas30, oas31 } from "openapi3-ts";
import { stringify } from "yaml";

/** A document as YAML. It reads the same under YAML 1.1, where a bare `no` or `2026-03-01` is not a string. */
export function toYaml(document: oas30.OpenAPIObject | oas31.OpenAPIObject): string {
  return stringify(document, { aliasDuplicateObjects: false, compat: "yaml-1.1", lineWidth: 0 });
}

export const toJson = (document: object): string => `${JSON.stringify(document, null, 2)}\n`;
